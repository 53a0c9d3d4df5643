/** A user's file, from disk, an upload or an archive. `name` is what problems call it. */
export interface InputFile {
  name: string;
  bytes: Uint8Array;
}

export const baseNameOf = (path: string) => path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);

/** In lower case, without the dot; empty when there is none. */
export const extensionOf = (path: string) => /\.([^.]+)$/.exec(baseNameOf(path))?.[1]?.toLowerCase() ?? "";

export const stemOf = (path: string) => baseNameOf(path).replace(/(?<=.)\.[^.]+$/, "");

export const textFile = (name: string, text: string): InputFile => ({ name, bytes: new TextEncoder().encode(text) });

export const startsWithBytes = (bytes: Uint8Array, signature: readonly number[]) =>
  signature.every((byte, index) => bytes[index] === byte);

/** What operating systems and editors leave in folders and archives. */
export const isClutter = (path: string) =>
  /(^|[\\/])__MACOSX[\\/]/.test(path) || /^(\.|~\$|thumbs\.db$|desktop\.ini$)|~$/i.test(baseNameOf(path));
