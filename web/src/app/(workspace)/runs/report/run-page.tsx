import type { Run } from "@tarpon/shared/contracts";
import { formatCount, plural } from "@tarpon/shared/report";
import { MessagesSquare } from "lucide-react";
import { Fragment, type ReactNode } from "react";
import { RunBadge } from "@/features/run-status.tsx";
import { paths } from "@/shell/paths.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { Link } from "@/ui/link.tsx";
import { Notice } from "@/ui/notice.tsx";
import { RunTags } from "../run-tags.tsx";

const linked = (text: string, href: string | null | false) =>
  href ? (
    <Link href={href} className="link">
      {text}
    </Link>
  ) : (
    text
  );

/** The options that change what a verdict means, where they are not the usual ones. */
function describeOptions({ options }: Run): string[] {
  return [
    options.range && `only cases ${options.range}`,
    options.skipOptional && "optional rows skipped",
    options.bail && "stops at the first failed case",
    options.failUnexpected !== "N" && `fail unexpected ${options.failUnexpected}`,
    Object.keys(options.statics).length > 0 && `replaces ${Object.keys(options.statics).join(", ")}`,
  ].filter((text): text is string => Boolean(text));
}

function RunFacts({ run }: { run: Run }) {
  const { number, matrix, environment, rerunOf, bigButton, startedBy, tags } = run;
  const options = describeOptions(run).join(" · ");
  const facts = Object.entries({
    deleted: run.deletedAt && "deleted",
    bigButton: bigButton && <>of {linked(`Big Button #${bigButton.number}`, paths.bigButton(bigButton.id))}</>,
    version:
      matrix.version &&
      linked(`version ${matrix.version}`, matrix.id && paths.editor(matrix.id, { version: matrix.version })),
    environment: environment && (
      <>in {linked(environment.name, environment.id && paths.environments(environment.id))}</>
    ),
    options: options && (
      <span title={options} className="text-ink">
        {options}
      </span>
    ),
    rerun: rerunOf && <>repeats {linked("an earlier run", paths.report(rerunOf))}</>,
    startedBy: startedBy && `by ${startedBy}`,
  });
  return (
    <p className="min-w-0 flex-1 truncate py-1 text-muted text-xs">
      <span className="font-medium text-ink">Run #{number}</span>
      {facts.map(([name, fact]) => fact && <Fragment key={name}> · {fact}</Fragment>)}
      <RunTags tags={tags} />
    </p>
  );
}

function MessageGaps({ run: { messages, state } }: { run: Run }) {
  const isCutShort = state === "FINISHED" && !messages.complete;
  if (messages.lost === 0 && !isCutShort) return null;
  return (
    <div className="border-b p-2">
      <Notice tone="warn">
        {messages.lost > 0
          ? `${plural(messages.lost, "message")} of this run could not be stored, so a search of the messages lacks ${messages.lost === 1 ? "it" : "them"}.`
          : "The last messages of this run may not have been stored, so a search of the messages may lack them."}
      </Notice>
    </div>
  );
}

/** What the platform knows of a run beyond its report, and what can be done with it. */
export function RunStrip({ run, children }: { run: Run; children?: ReactNode }) {
  return (
    <>
      <div className="flex h-9 shrink-0 items-center gap-1.5 border-b pr-3 pl-3.5">
        <RunFacts run={run} />
        <ButtonLink href={paths.messages({ run: run.id })} size="small" variant="quiet" icon={MessagesSquare}>
          Stored messages <span className="font-normal tabular-nums">{formatCount(run.messages.stored)}</span>
        </ButtonLink>
        {children}
      </div>
      <MessageGaps run={run} />
    </>
  );
}

/** Stands where the report's own title bar will be. */
export function RunHeading({ run, children }: { run: Run; children?: ReactNode }) {
  return (
    <div className="flex min-h-11.5 shrink-0 items-center gap-3 border-b py-1.5 pr-3 pl-3.5">
      <h1 className="truncate font-semibold text-base">{run.matrix.name}</h1>
      <span role="status">
        <RunBadge run={run} />
      </span>
      <div className="ml-auto flex items-center gap-2">{children}</div>
    </div>
  );
}
