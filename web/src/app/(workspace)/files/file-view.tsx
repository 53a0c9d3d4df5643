import { useQuery } from "@tanstack/react-query";
import { type FileEntry, MAX_VIEWED_BYTES, REPORT_FILES } from "@tarpon/shared/contracts";
import { Binary, File } from "lucide-react";
import { lazy, type ReactNode, Suspense } from "react";
import { formatSize } from "@/ui/format.ts";
import { Notice } from "@/ui/notice.tsx";
import { EmptyState, Loaded, LoadingState } from "@/ui/states.tsx";
import { readableName } from "./names.ts";
import { fileViewQuery } from "./queries.ts";

const FileText = lazy(() => import("./file-text.tsx"));

const Remark = ({ children }: { children: ReactNode }) => (
  <div className="shrink-0 border-b px-5 py-2">
    <Notice tone="info">{children}</Notice>
  </div>
);

export function FileView({ entry: { name, path, size, runId } }: { entry: FileEntry }) {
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
              <Remark>
                Cut short: this is the first {formatSize(MAX_VIEWED_BYTES)}
                {size !== null && ` of ${formatSize(size)}`}. Download the file for the rest.
              </Remark>
            )}
            {runId && name === REPORT_FILES.html && (
              <Remark>This is the report's source. To read the report, open the run or download the file.</Remark>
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
