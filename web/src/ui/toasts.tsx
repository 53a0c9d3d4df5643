import { Toast } from "@base-ui/react/toast";
import clsx from "clsx";
import { X } from "lucide-react";
import { IconButton } from "./button.tsx";
import { TONES } from "./tones.ts";

const manager = Toast.createToastManager();
const failures = new Set<string>();

export const toast = {
  done: (title: string) => manager.add({ title }),
  /** Stays until it is dismissed or cleared. The same failure twice is one toast. */
  failed: (title: string) => failures.add(manager.add({ id: title, title, type: "failed", timeout: 0 })),
  clearFailures() {
    for (const id of failures) manager.close(id);
    failures.clear();
  },
};

function ToastList() {
  return Toast.useToastManager().toasts.map((item) => {
    const { icon: Icon, text } = TONES[item.type === "failed" ? "bad" : "good"];
    return (
      <Toast.Root
        key={item.id}
        toast={item}
        className="flex items-start gap-2 rounded-lg border bg-raised py-2 pr-2 pl-3 shadow-float data-limited:hidden"
      >
        <Icon className={clsx("mt-1.25 size-4 shrink-0", text)} />
        <Toast.Title render={<p />} className="wrap-anywhere flex-1 py-0.75" />
        <Toast.Close aria-hidden={false} render={<IconButton icon={X} label="Dismiss" />} />
      </Toast.Root>
    );
  });
}

export function Toasts() {
  return (
    <Toast.Provider toastManager={manager}>
      <Toast.Portal>
        <Toast.Viewport className="fixed right-4 bottom-4 z-10 flex w-88 max-w-[90vw] flex-col-reverse gap-2">
          <ToastList />
        </Toast.Viewport>
      </Toast.Portal>
    </Toast.Provider>
  );
}
