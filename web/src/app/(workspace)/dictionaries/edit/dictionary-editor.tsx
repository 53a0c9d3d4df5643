import { entryAt } from "@tarpon/shared/dictionary/editing";
import { Redo2, Undo2 } from "lucide-react";
import Link from "next/link";
import { useState } from "react";
import { nameOf } from "@/features/dictionaries/loading.ts";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { useKeys } from "@/shell/shortcuts.ts";
import { UnsavedGuard } from "@/shell/unsaved-guard.tsx";
import { Badge } from "@/ui/badge.tsx";
import { IconButton } from "@/ui/button.tsx";
import { Page } from "@/ui/page.tsx";
import { Split } from "@/ui/split.tsx";
import type { Opened } from "../queries.ts";
import { runKey } from "./commands.ts";
import { EditorContext, useEditor, useEditorState } from "./editor-state.ts";
import { FileActions } from "./file-actions.tsx";
import { Inspector } from "./inspector.tsx";
import { Members } from "./members.tsx";
import { OriginNotices } from "./origin-notices.tsx";
import { Outline } from "./outline.tsx";
import { Problems, ProblemsBar } from "./problems.tsx";
import { Questions } from "./questions.tsx";

const KEEPS_ITS_OWN_UNDO = "input[type=search], [role=dialog], [role=alertdialog]";

export function DictionaryEditor({ opened }: { opened: Opened }) {
  const { origin, latest } = opened;
  const [saved, setSaved] = useState({ origin, draft: opened.draft });
  const stored = typeof saved.origin === "string" ? undefined : saved.origin;
  const isOld = stored !== undefined && latest !== undefined && stored.version < latest.version;
  const mayEdit = useMay("tester");
  const editor = useEditorState(opened.draft, !mayEdit || isOld);
  const { undo, redo } = editor;
  const name = nameOf(origin);
  const isDirty = editor.draft !== saved.draft;

  useKeys((event) => {
    if (event.target instanceof Element && event.target.closest(KEEPS_ITS_OWN_UNDO)) return;
    runKey(event, { "Ctrl+Z": undo, "Ctrl+Shift+Z": redo, "Ctrl+Y": redo });
  });

  const panes = <Split label="the list of messages" firstSize="23%" first={<Outline />} second={<Selection />} />;
  return (
    <EditorContext value={editor}>
      <Page
        title={name}
        context={
          <>
            {stored ? (
              <Link href={paths.dictionaries(stored.id)} title="All versions" className="text-muted hover:underline">
                Version {stored.version}
              </Link>
            ) : (
              <span className="text-muted">Built in{mayEdit && ": changes are saved as a dictionary of your own"}</span>
            )}
            {isDirty && <Badge tone="idle">Unsaved</Badge>}
          </>
        }
        actions={
          <>
            {!editor.readOnly && (
              <>
                <IconButton icon={Undo2} label="Undo" title="Undo (Ctrl+Z)" disabled={!editor.canUndo} onClick={undo} />
                <IconButton icon={Redo2} label="Redo" title="Redo (Ctrl+Y)" disabled={!editor.canRedo} onClick={redo} />
              </>
            )}
            <FileActions
              name={name}
              stored={isOld || opened.isTransport ? undefined : stored}
              isDirty={isDirty}
              onSaved={(document, draft) => setSaved({ origin: document, draft })}
            />
          </>
        }
      >
        {saved.origin === origin && <OriginNotices opened={opened} />}
        <Split
          stacked
          label="the list of problems"
          firstSize="72%"
          first={panes}
          second={editor.view.get("problems") && <Problems />}
        />
        <ProblemsBar />
      </Page>
      <Questions />
      {isDirty && <UnsavedGuard what={name} identity={["id", "builtIn", "version"]} />}
    </EditorContext>
  );
}

function Selection() {
  const { draft, trail } = useEditor();
  const root = entryAt(draft, trail[0]);
  if (root?.kind !== "message") return <Inspector />;
  return <Split label="the list of fields" firstSize="58%" first={<Members message={root} />} second={<Inspector />} />;
}
