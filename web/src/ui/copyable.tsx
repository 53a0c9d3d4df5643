import { Copy } from "lucide-react";
import { IconButton } from "./button.tsx";
import { toast } from "./toasts.tsx";

/** Copies, and says how it went. */
export async function copyText(what: string, text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    toast.done(`Copied the ${what}.`);
  } catch {
    toast.failed(`The browser refused to copy the ${what}. Select it and copy it by hand.`);
  }
}

/** A key or a command, with a button that copies it. */
export function Copyable({ what, text }: { what: string; text: string }) {
  return (
    <div className="flex items-start gap-2 rounded-md border bg-panel py-1.5 pr-1.5 pl-3">
      <code className="wrap-anywhere flex-1 select-all whitespace-pre-wrap py-0.75 text-xs/5">{text}</code>
      <IconButton icon={Copy} label={`Copy the ${what}`} onClick={() => copyText(what, text)} />
    </div>
  );
}
