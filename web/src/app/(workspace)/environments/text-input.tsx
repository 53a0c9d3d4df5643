import { MAX_SETTING_LENGTH } from "@tarpon/shared/contracts";
import clsx from "clsx";
import { FileUp } from "lucide-react";
import { type ComponentProps, useRef } from "react";
import { IconButton } from "@/ui/button.tsx";
import { CONTROL } from "@/ui/fields.tsx";
import { formatSize } from "@/ui/format.ts";
import { toast } from "@/ui/toasts.tsx";

export const INPUT = clsx(
  CONTROL,
  "min-w-0 px-2.5 font-mono text-xs/5 placeholder:font-sans disabled:bg-panel aria-invalid:border-bad",
);

/** Base64 takes four characters for three bytes. */
const MAX_FILE_BYTES = (MAX_SETTING_LENGTH / 4) * 3;

/** A binary file, such as a PKCS#12 key store, is given in base64. */
async function textOf(file: File): Promise<string> {
  if (file.size > MAX_FILE_BYTES) {
    throw new Error(`${file.name} is ${formatSize(file.size)}, and the limit is ${formatSize(MAX_FILE_BYTES)}.`);
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (bytes.length === 0) throw new Error(`${file.name} is empty.`);
  const text = new TextDecoder().decode(bytes);
  return /[\0\uFFFD]/.test(text) ? btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")) : text.trim();
}

interface Props extends Omit<ComponentProps<"textarea">, "onChange"> {
  /** What it holds, for the name of the button. */
  of: string;
  masked?: boolean;
  onChange(text: string): void;
}

/** Text that may have many lines, such as a certificate: typed, pasted or read from a file. */
export function LongTextInput({ of, masked, onChange, ...textarea }: Props) {
  const picker = useRef<HTMLInputElement>(null);
  return (
    <span className="relative flex min-w-0 flex-1">
      <textarea
        rows={1}
        spellCheck={false}
        autoComplete="off"
        className={clsx(
          INPUT,
          "field-sizing-content max-h-32 min-h-8 w-full resize-none break-all py-1.25 pr-8",
          masked && "not-placeholder-shown:[-webkit-text-security:disc]",
        )}
        onChange={({ currentTarget }) => onChange(currentTarget.value)}
        {...textarea}
      />
      {!textarea.disabled && (
        <>
          <IconButton
            icon={FileUp}
            label={`Read ${of} from a file`}
            className="absolute top-0.75 right-0.75"
            onClick={() => picker.current?.click()}
          />
          <input
            ref={picker}
            type="file"
            hidden
            onChange={({ currentTarget }) => {
              const file = currentTarget.files?.[0];
              if (file) textOf(file).then(onChange, (error: Error) => toast.failed(error.message));
              currentTarget.value = "";
            }}
          />
        </>
      )}
    </span>
  );
}
