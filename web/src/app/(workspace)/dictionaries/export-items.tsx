import { DICTIONARY_FORMATS, type DictionaryFormat } from "@tarpon/shared/dictionary/editing";
import { FileDown } from "lucide-react";
import { MenuItem } from "@/ui/menu.tsx";

export const ACCEPTED_FILES = ".xml,.json,.yaml,.yml";

export function ExportItems({ onExport }: { onExport(format: DictionaryFormat): void }) {
  return DICTIONARY_FORMATS.map((format) => (
    <MenuItem key={format} icon={FileDown} onClick={() => onExport(format)}>
      Export as {format.toUpperCase()}
    </MenuItem>
  ));
}
