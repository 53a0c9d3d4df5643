import type { StoredDocument } from "@tarpon/shared/contracts";
import { X } from "lucide-react";
import { type ReactNode, useState } from "react";
import { paths } from "@/shell/paths.ts";
import { useViewState } from "@/shell/view-state.ts";
import { IconButton } from "@/ui/button.tsx";
import { Link } from "@/ui/link.tsx";
import { Notice } from "@/ui/notice.tsx";
import type { Tone } from "@/ui/tones.ts";
import type { OpenedMatrix } from "./open-matrix.ts";
import type { Base } from "./saving/use-saving.ts";
import { useStore } from "./state/context.ts";

const FATES = {
  same: "The row itself is as it was, and is now row",
  changed: "That row has been edited, and is now row",
  gone: "That row is no longer there; it stood near row",
};

interface Props {
  opened: OpenedMatrix;
  base: Base;
  /** Null once the matrix has been deleted. */
  latest: StoredDocument | null | undefined;
}

/** Says so when what is shown is not simply the latest version. */
export function VersionNotice({ opened, base, latest }: Props) {
  const view = useViewState();
  const { readOnly } = useStore();
  const [dismissed, setDismissed] = useState<string>();
  const { stored, latestVersion, encoding } = base;
  if (!stored) return null;
  const link = (href: string, text: string) => (
    <Link className="link" href={href}>
      {text}
    </Link>
  );

  function notice(key: string, tone: Tone, text: string, action?: ReactNode) {
    if (dismissed === key) return null;
    return (
      <div className="relative shrink-0 border-b *:first:rounded-none *:first:pr-12 *:first:pl-5">
        <Notice tone={tone}>
          {text} {action}
        </Notice>
        <IconButton
          icon={X}
          label="Dismiss this notice"
          className="absolute top-1.25 right-2"
          onClick={() => setDismissed(key)}
        />
      </div>
    );
  }

  if (latest === null) return notice("deleted", "warn", "This test script has been deleted. Saving it brings it back.");
  if (latest && latest.version > latestVersion) {
    const href = paths.editor(stored.id, { version: latest.version });
    return notice(
      `newer ${latest.version}`,
      "warn",
      `Version ${latest.version} has been saved since you opened this one.`,
      link(href, "Open it"),
    );
  }
  if (stored.version < latestVersion) {
    const text = `This is version ${stored.version}, and the latest is ${latestVersion}.${readOnly ? "" : ` Saving makes it version ${latestVersion + 1}.`}`;
    return notice("earlier", "info", text, link(paths.editor(stored.id), "Open the latest"));
  }
  if (opened.followed && stored === opened.stored) {
    const { version, fate, row } = opened.followed;
    const text = `The link is to version ${version}, and the matrix has changed since: this is the latest. ${FATES[fate]} ${row + 1}.`;
    return notice(
      "followed",
      fate === "same" ? "info" : "warn",
      text,
      link(view.hrefWith({ exact: 1 }), `Open version ${version}`),
    );
  }
  if (base.warnings.some(({ message }) => message.includes("not UTF-8"))) {
    return notice(
      "guessed",
      "warn",
      "This file is not UTF-8. If its letters look wrong, choose “Reopen in another encoding” from the menu.",
    );
  }
  return encoding
    ? notice("encoding", "info", `Read as ${encoding}. Save it, and runs will read it that way too.`)
    : null;
}
