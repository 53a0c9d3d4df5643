import { useQuery, useQueryClient } from "@tanstack/react-query";
import { type Job, MAX_EXPORTED_MESSAGES } from "@tarpon/shared/contracts";
import { formatCount, plural } from "@tarpon/shared/report";
import { z } from "zod";
import { api, bodyOf } from "@/api/client.ts";
import { finishedJob, jobFileHref } from "@/api/jobs.ts";
import { JobList, jobsQuery } from "@/features/job-list.tsx";
import { Button } from "@/ui/button.tsx";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { download } from "@/ui/download.ts";
import { SelectField, TextField } from "@/ui/fields.tsx";
import { Form } from "@/ui/form.tsx";
import type { Search } from "./feed/use-feed.ts";

const SHOWN_EXPORTS = 3;

const FORMATS = [
  { value: "csv", label: "CSV, for a spreadsheet" },
  { value: "json", label: "JSON, with each field" },
];

const NOT_A_LIMIT = `must be a whole number from 1 to ${formatCount(MAX_EXPORTED_MESSAGES)}`;
const formSchema = z.object({
  format: z.enum(["csv", "json"]),
  limit: z.coerce
    .number(NOT_A_LIMIT)
    .int(NOT_A_LIMIT)
    .min(1, NOT_A_LIMIT)
    .max(MAX_EXPORTED_MESSAGES, NOT_A_LIMIT)
    .optional(),
});

const describeCounts = ({ messages }: Job["counts"]) => (messages === undefined ? "" : plural(messages, "message"));

export function ExportDialog({ search, onClose }: { search: Search; onClose(): void }) {
  const client = useQueryClient();
  const recent = jobsQuery("messageExport", SHOWN_EXPORTS);
  const jobs = useQuery(recent).data ?? [];

  async function save({ format, limit }: z.output<typeof formSchema>) {
    const started = await bodyOf(api.messages.exports.$post({ json: { ...search, format, limit } }));
    void client.invalidateQueries(recent);
    download(jobFileHref(await finishedJob(started)));
  }

  return (
    <Dialog
      wide
      title="Export messages"
      description={`Every match of the last search, ${search.order} first, including those that the list does not show.`}
      onClose={onClose}
    >
      <Form
        schema={formSchema}
        onSubmit={save}
        footer={(busy) => (
          <DialogActions closeLabel="Close">
            <Button type="submit" variant="primary" busy={busy}>
              Export
            </Button>
          </DialogActions>
        )}
      >
        <div className="grid grid-cols-2 gap-4">
          <SelectField name="format" label="Format" options={FORMATS} defaultValue="csv" />
          <TextField
            name="limit"
            label="At most"
            inputMode="numeric"
            autoComplete="off"
            placeholder={plural(MAX_EXPORTED_MESSAGES, "message")}
          />
        </div>
        {jobs.length > 0 && (
          <div>
            <h3 className="mb-1.5 font-medium text-muted text-xs">The workspace's latest exports, kept for a day</h3>
            <JobList label="Exports" jobs={jobs} describeCounts={describeCounts} />
          </div>
        )}
      </Form>
    </Dialog>
  );
}
