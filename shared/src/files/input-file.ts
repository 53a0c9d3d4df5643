/** A user's file, from disk, an upload or an archive. `name` is what problems call it. */
export interface InputFile {
  name: string;
  bytes: Uint8Array;
}
