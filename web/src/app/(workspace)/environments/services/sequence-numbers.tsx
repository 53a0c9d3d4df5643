import { useMutation, useQuery } from "@tanstack/react-query";
import { nameSchema, type SequenceChange, type Service, type SessionNumbers } from "@tarpon/shared/contracts";
import { findServiceType } from "@tarpon/shared/services/forms";
import { Hash, Pencil, RotateCw } from "lucide-react";
import { useState } from "react";
import { z } from "zod";
import { bodyOf } from "@/api/client.ts";
import { useMay } from "@/shell/role.ts";
import { Button } from "@/ui/button.tsx";
import { TextField } from "@/ui/fields.tsx";
import { FormDialog } from "@/ui/form-dialog.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { type Column, LongTable, RowActions } from "@/ui/table.tsx";
import { toast } from "@/ui/toasts.tsx";
import { sequenceNumbersQuery, serviceParam, serviceRoutes } from "../queries.ts";
import { AT_ONCE, finishedCommand } from "./commands.ts";
import { isRunning } from "./status.tsx";

const MOST = 2 ** 31 - 1;
const RANGE = `must be a whole number from 1 to ${MOST}`;
const sequenceNumber = z.coerce.number(RANGE).int(RANGE).min(1, RANGE).max(MOST, RANGE).optional();
const changeSchema = z.object({
  peer: nameSchema.optional(),
  nextToSend: sequenceNumber,
  nextExpected: sequenceNumber,
});

export function SequenceNumbers({ environmentId: id, service }: { environmentId: string; service: Service }) {
  const sessions = useQuery(sequenceNumbersQuery(id, service.name));
  const [editing, setEditing] = useState<Partial<SessionNumbers>>();
  const mayChange = useMay("tester");
  const isServer = findServiceType(service.type)?.role === "server";

  async function ask(json: SequenceChange) {
    const request = { param: serviceParam(id, service.name), query: AT_ONCE, json };
    await finishedCommand(await bodyOf(serviceRoutes["sequence-numbers"].$post(request)));
  }
  const reading = useMutation({ mutationFn: () => ask({}) });

  async function set(change: SequenceChange) {
    if (!change.nextToSend && !change.nextExpected) throw new Error("Give at least one of the two numbers.");
    await ask(isServer ? { peer: editing?.peer, ...change } : change);
    toast.done("Set the sequence numbers.");
  }

  const columns: Column<SessionNumbers>[] = [
    { header: isServer ? "Client" : "Counterparty", width: "w-72", cell: ({ peer }) => peer },
    { header: "Next to send", width: "w-32", align: "right", cell: ({ nextToSend }) => nextToSend },
    { header: "Next expected", width: "w-32", align: "right", cell: ({ nextExpected }) => nextExpected },
    {
      header: "Actions",
      hideHeader: true,
      cell: (session) =>
        mayChange && (
          <RowActions>
            <Button
              size="small"
              icon={Pencil}
              className="mr-auto ml-4"
              aria-label={`Set the numbers for ${session.peer}`}
              onClick={() => setEditing(session)}
            >
              Set…
            </Button>
          </RowActions>
        ),
    },
  ];

  return (
    <>
      <div className="flex h-12 shrink-0 items-center gap-2 border-b px-5">
        <p className="mr-auto text-muted">
          {isRunning(service) ? "Renewed every 2 seconds while it runs." : "As its runner last reported them."}
        </p>
        {mayChange && (
          <Button icon={RotateCw} busy={reading.isPending} onClick={() => reading.mutate()}>
            Read afresh
          </Button>
        )}
        {mayChange && (isServer || sessions.data?.length === 0) && (
          <Button icon={Pencil} onClick={() => setEditing({})}>
            {isServer ? "Set for a new client…" : "Set…"}
          </Button>
        )}
      </div>
      <Loaded query={sessions} what="the sequence numbers">
        {(rows) =>
          rows.length > 0 ? (
            <LongTable
              label="Sequence numbers"
              columns={columns}
              rows={rows}
              keyOf={(row) => String(rows.indexOf(row))}
            />
          ) : (
            <EmptyState icon={Hash} title="No sequence numbers yet">
              {isServer
                ? "Each client that logs on gets numbers of its own."
                : "A service that numbers its messages reports them once it has been started."}
            </EmptyState>
          )
        }
      </Loaded>
      {editing && (
        <FormDialog
          title={editing.peer ? `Set the numbers for ${editing.peer}` : "Set sequence numbers"}
          description="They take effect at once, and last until a logon resets them. The other side may end a session whose numbers go back."
          action="Set"
          schema={isServer && !editing.peer ? changeSchema.extend({ peer: nameSchema }) : changeSchema}
          onSubmit={set}
          onClose={() => setEditing(undefined)}
        >
          {isServer && !editing.peer && <TextField name="peer" label="Client" hint="The name that it logs on with." />}
          <NumberField name="nextToSend" label="Next to send" now={editing.nextToSend} />
          <NumberField name="nextExpected" label="Next expected" now={editing.nextExpected} />
        </FormDialog>
      )}
    </>
  );
}

/** It starts empty: a live session moves on meanwhile, and the number that was shown would set it back. */
function NumberField({ name, label, now }: { name: string; label: string; now?: number }) {
  const placeholder = now ? `Leave as it is (${now})` : "Leave as it is";
  return <TextField name={name} label={label} placeholder={placeholder} inputMode="numeric" autoComplete="off" />;
}
