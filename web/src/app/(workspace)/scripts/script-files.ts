import type { StoredDocument } from "@tarpon/shared/contracts";
import { api, hrefOf, request } from "@/api/client.ts";
import { download } from "@/ui/download.ts";

export const MATRIX_EXTENSIONS = ".csv,.xls,.xlsx,.json,.yaml,.yml";

export const fileHref = ({ id, version }: StoredDocument) =>
  hrefOf(api.matrices[":id"].file.$path({ param: { id }, query: { version } }));

/** Every cell is text in it, so that a spreadsheet neither rounds an id nor runs a formula. */
export async function downloadAsWorkbook(matrix: StoredDocument): Promise<void> {
  const [{ readSheet, stemOf, writeSheet }, file] = await Promise.all([
    import("@tarpon/shared/files"),
    request(fileHref(matrix)),
  ]);
  const sheet = readSheet({ name: matrix.fileName, bytes: new Uint8Array(await file.arrayBuffer()) }, {});
  download(new Blob([writeSheet(sheet, "xlsx").bytes as Uint8Array<ArrayBuffer>]), `${stemOf(matrix.name)}.xlsx`);
}
