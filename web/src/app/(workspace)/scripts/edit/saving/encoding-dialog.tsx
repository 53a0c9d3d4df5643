import type { StoredDocument } from "@tarpon/shared/contracts";
import { useState } from "react";
import { paths, withQuery } from "@/shell/paths.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { Select } from "@/ui/fields.tsx";

const ENCODINGS = Object.entries({
  "windows-1251": "Cyrillic",
  "koi8-r": "Cyrillic",
  ibm866: "Cyrillic",
  "windows-1250": "Central European",
  "windows-1252": "Western",
  "iso-8859-15": "Western",
  macintosh: "Western",
  "windows-1253": "Greek",
  "windows-1254": "Turkish",
  "windows-1255": "Hebrew",
  "windows-1256": "Arabic",
  "windows-1257": "Baltic",
  "windows-1258": "Vietnamese",
  "windows-874": "Thai",
  shift_jis: "Japanese",
  "euc-jp": "Japanese",
  "euc-kr": "Korean",
  gb18030: "Simplified Chinese",
  big5: "Traditional Chinese",
}).map(([value, script]) => ({ value, label: `${script} (${value})` }));

export function EncodingDialog({ stored: { id, version }, onClose }: { stored: StoredDocument; onClose(): void }) {
  const [encoding, setEncoding] = useState("windows-1251");
  return (
    <Dialog
      title="Reopen in another encoding"
      description="For a file whose letters look wrong. Saving it then makes it UTF-8."
      onClose={onClose}
    >
      <Select
        aria-label="Encoding"
        options={ENCODINGS}
        value={encoding}
        onChange={({ target }) => setEncoding(target.value)}
      />
      <DialogActions>
        <ButtonLink variant="primary" href={withQuery(paths.editor(""), { id, version, encoding })}>
          Reopen
        </ButtonLink>
      </DialogActions>
    </Dialog>
  );
}
