import type { OutlinedCase, RecordedMatrix } from "@tarpon/shared/contracts";
import { formatCount, plural, printable } from "@tarpon/shared/report";
import { ArrowDownLeft, ArrowUpRight } from "lucide-react";
import type { ReactNode } from "react";
import { Notice } from "@/ui/notice.tsx";
import { ProblemList } from "@/ui/problem-list.tsx";

const SHOWN_GAPS = 3;

function Scrolling({ title, children }: { title: string; children: ReactNode }) {
  return (
    <div>
      <h3 className="mb-1.5 font-medium text-muted text-xs">{title}</h3>
      <section
        aria-label={title}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
        tabIndex={0}
        className="max-h-36 overflow-y-auto rounded-md border bg-page *:border-0"
      >
        {children}
      </section>
    </div>
  );
}

function Case({ id, description, rows, steps }: OutlinedCase) {
  return (
    <li className="px-3 py-2">
      <p className="flex gap-2">
        <span className="max-w-1/2 shrink-0 truncate font-medium">{printable(id)}</span>
        <span className="flex-1 truncate text-muted">{printable(description)}</span>
        <span className="shrink-0 text-muted text-xs/5">{plural(rows, "row")}</span>
      </p>
      <p className="mt-0.5 flex flex-wrap gap-x-3 text-xs/5">
        {steps.map(({ action, service, messageType }, position) => {
          const Arrow = action.startsWith("send") ? ArrowUpRight : ArrowDownLeft;
          return (
            // biome-ignore lint/suspicious/noArrayIndexKey: steps have no identity, and the list is replaced whole
            <span key={position} title={`${action} on ${service}`} className="flex items-center gap-1">
              <Arrow role="img" aria-label={action} className="size-3 text-muted" />
              {messageType}
            </span>
          );
        })}
      </p>
    </li>
  );
}

/** What a recording holds and lacks. `file` is the log that it came from. */
export function Recorded({ matrix, file }: { matrix: RecordedMatrix; file?: string }) {
  const { cases, rows, sent, received, leftOut, outline, gaps, problems } = matrix;
  return (
    <>
      <div role="status" aria-label="Recording">
        <p className="font-medium">
          {matrix.file
            ? `${plural(cases, "case")} in ${plural(rows, "row")}: ${plural(sent, "message")} to send, ${formatCount(received)} to expect`
            : "No test could be recorded"}
        </p>
        <p className="text-muted">
          {matrix.file &&
            leftOut.length > 0 &&
            `Messages left out: ${leftOut.map(({ count, why }) => `${formatCount(count)} ${why}`).join(", ")}.`}
        </p>
      </div>
      {gaps.length > 0 && (
        <Notice tone="warn">
          The store has gaps here, so the test may lack steps.
          {gaps.slice(0, SHOWN_GAPS).map((gap) => (
            <span key={gap} className="block text-xs/5">
              {gap}
            </span>
          ))}
          {gaps.length > SHOWN_GAPS && (
            <span className="text-xs/5">And {plural(gaps.length - SHOWN_GAPS, "more gap")}.</span>
          )}
        </Notice>
      )}
      {outline.length > 0 && (
        <Scrolling title={cases > outline.length ? `The first ${outline.length} cases` : "Cases"}>
          <ul className="divide-y">
            {outline.map((each) => (
              <Case key={each.row} {...each} />
            ))}
          </ul>
        </Scrolling>
      )}
      {problems.length > 0 && (
        <Scrolling title={plural(problems.length, "problem")}>
          <ProblemList problems={problems} file={file} />
        </Scrolling>
      )}
    </>
  );
}
