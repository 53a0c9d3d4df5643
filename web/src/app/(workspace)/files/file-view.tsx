import { useQuery } from "@tanstack/react-query";
import { type FileEntry, MAX_VIEWED_BYTES } from "@tarpon/shared/contracts";
import { Binary, File } from "lucide-react";
import { lazy, Suspense } from "react";
import { formatSize } from "@/ui/format.ts";
import { Notice } from "@/ui/notice.tsx";
import { EmptyState, Loaded, LoadingState } from "@/ui/states.tsx";
import { readableName } from "./names.ts";
import { fileViewQuery } from "./queries.ts";

const FileText = lazy(() => import("./file-text.tsx"));

export function FileView({ entry: { name, path, size } }: { entry: FileEntry }) {
  return (
    <Loaded query={useQuery(fileViewQuery(path))} what="the file">
      {({ text, isWhole }) => {
        if (text === "") return <EmptyState icon={File} title="This file is empty" />;
        if (text === null) {
          return (
            <EmptyState icon={Binary} title="This file is not text">
              Download it to open it in the program that it is meant for.
            </EmptyState>
          );
        }
        return (
          <>
            {!isWhole && (
              <div className="shrink-0 border-b px-5 py-2">
                <Notice tone="info">
                  Cut short: this is the first {formatSize(MAX_VIEWED_BYTES)}
                  {size !== null && ` of ${formatSize(size)}`}. Download the file for the rest.
                </Notice>
              </div>
            )}
            <Suspense fallback={<LoadingState what="the file" />}>
              <FileText name={readableName(name)} text={text} />
            </Suspense>
          </>
        );
      }}
    </Loaded>
  );
}
