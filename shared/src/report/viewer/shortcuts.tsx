import { useLayoutEffect, useRef } from "react";
import type { ReportCase } from "../stored-report.ts";
import { useViewer } from "./context.ts";
import { Icon } from "./icons.tsx";
import { navigate, toCase } from "./route.ts";

const HELP: [string[], string][] = [
  [["j", "k"], "Next and previous case"],
  [["n", "p"], "Next and previous failed case"],
  [["↓", "↑"], "Move in a list; also Page Up, Page Down, Home, End"],
  [["1", "2", "3", "4"], "The tabs"],
  [["o"], "The whole run"],
  [["f"], "Only the fields that differ, or all"],
  [["/"], "Search cases"],
  [["s"], "Search the open list"],
  [["?"], "This help"],
];

const TAKES_KEYS =
  "input:not([type=checkbox]), textarea, select, dialog, [role=dialog], [role=alertdialog], [role=menu]";

const isTyping = ({ target }: KeyboardEvent) =>
  target instanceof HTMLElement && (target.isContentEditable || target.closest(TAKES_KEYS) !== null);

/** The single-key commands, and the button that lists them. */
export function Shortcuts({ cases, open }: { cases: ReportCase[]; open?: ReportCase }) {
  const { route } = useViewer();
  const dialog = useRef<HTMLDialogElement>(null);
  const find = (selector: string) => dialog.current?.closest(".tarpon-report")?.querySelector<HTMLElement>(selector);

  function step(direction: 1 | -1, failedOnly = false): void {
    const ordered = direction > 0 ? cases : cases.toReversed();
    const ahead = ordered.slice(open ? ordered.indexOf(open) + 1 : 0);
    const next = ahead.find(({ status }) => !failedOnly || status === "FAILED" || status === "UNFINISHED");
    if (next) navigate(toCase(next.order, open && !failedOnly ? route.tab : undefined), "replace");
  }

  const commands: Record<string, () => void> = {
    j: () => step(1),
    k: () => step(-1),
    n: () => step(1, true),
    p: () => step(-1, true),
    o: () => navigate({ ...toCase(0), problem: undefined }),
    f: () => navigate({ fields: route.fields === "failed" ? "all" : "failed" }, "replace"),
    s: () => find("[name=q]")?.focus(),
    "/": () => find("[name=find]")?.focus(),
    "?": () => dialog.current?.showModal(),
    ...Object.fromEntries([1, 2, 3, 4].map((tab) => [tab, () => find(`.tabs a:nth-child(${tab})`)?.click()])),
  };
  const latest = useRef(commands);
  useLayoutEffect(() => {
    latest.current = commands;
  });

  useLayoutEffect(() => {
    const onKeyDown = (event: KeyboardEvent) => {
      const command = latest.current[event.key];
      if (!command || event.ctrlKey || event.metaKey || event.altKey || isTyping(event)) return;
      event.preventDefault();
      command();
    };
    document.addEventListener("keydown", onKeyDown);
    return () => document.removeEventListener("keydown", onKeyDown);
  }, []);

  return (
    <>
      <button type="button" className="tool" title="Keys (?)" aria-label="Keys" onClick={commands["?"]}>
        <Icon name="keyboard" />
      </button>
      <dialog ref={dialog} aria-label="Keys">
        <div className="section-title">
          <h2>Keys</h2>
          <button type="button" className="more" onClick={() => dialog.current?.close()}>
            Close
          </button>
        </div>
        <dl className="keys">
          {HELP.map(([keys, effect]) => (
            <div key={effect}>
              <dt>
                {keys.map((key) => (
                  <kbd key={key}>{key}</kbd>
                ))}
              </dt>
              <dd>{effect}</dd>
            </div>
          ))}
        </dl>
      </dialog>
    </>
  );
}
