import { useMutation } from "@tanstack/react-query";
import type { Environment, StoredDocument } from "@tarpon/shared/contracts";
import { Play, SlidersHorizontal } from "lucide-react";
import Link from "next/link";
import { useRouter } from "next/navigation";
import { useState } from "react";
import { problemsOf } from "@/api/errors.ts";
import { DOCUMENT_COLUMNS, DocumentMenu } from "@/features/documents.tsx";
import { RunDialog } from "@/features/run-dialog.tsx";
import { useStartRun } from "@/features/start-run.ts";
import { paths } from "@/shell/paths.ts";
import { Button } from "@/ui/button.tsx";
import { MenuItem } from "@/ui/menu.tsx";
import { type Column, ROW_LINK, RowActions, Table } from "@/ui/table.tsx";

interface Props {
  matrices: StoredDocument[];
  environment?: Environment;
  selectedId?: string;
}

export function ScriptTable({ matrices, environment, selectedId }: Props) {
  const columns: Column<StoredDocument>[] = [
    {
      header: "Matrix",
      cell: ({ id, name }) => (
        <Link href={paths.scripts(id)} prefetch={false} title={name} className={ROW_LINK}>
          {name}
        </Link>
      ),
    },
    ...DOCUMENT_COLUMNS,
    {
      header: "Actions",
      hideHeader: true,
      width: "w-36",
      cell: (matrix) => <ScriptActions matrix={matrix} environment={environment} />,
    },
  ];
  return (
    <Table label="Test scripts" columns={columns} rows={matrices} keyOf={({ id }) => id} selectedKey={selectedId} />
  );
}

function ScriptActions({ matrix, environment }: { matrix: StoredDocument; environment?: Environment }) {
  const router = useRouter();
  const startRun = useStartRun();
  const [choosingOptions, setChoosingOptions] = useState(false);
  const run = useMutation({
    mutationFn: (environmentId: string) => startRun(matrix.id, environmentId),
    onError(error) {
      if (problemsOf(error).length > 0) router.push(paths.scripts(matrix.id));
    },
  });

  return (
    <RowActions>
      <Button
        size="small"
        icon={Play}
        aria-label={`Run ${matrix.name}`}
        disabled={!environment}
        busy={run.isPending}
        onClick={() => environment && run.mutate(environment.id)}
      >
        Run
      </Button>
      <DocumentMenu kind="matrices" document={matrix}>
        {environment && (
          <MenuItem icon={SlidersHorizontal} onClick={() => setChoosingOptions(true)}>
            Run with options…
          </MenuItem>
        )}
      </DocumentMenu>
      {choosingOptions && environment && (
        <RunDialog matrices={[matrix]} environment={environment} onClose={() => setChoosingOptions(false)} />
      )}
    </RowActions>
  );
}
