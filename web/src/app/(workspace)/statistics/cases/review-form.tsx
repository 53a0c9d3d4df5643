import { type CaseRun, MAX_REVIEW_COMMENT, type NewReview, USER_STATUSES } from "@tarpon/shared/contracts";
import { useId, useState } from "react";
import { useMay } from "@/shell/role.ts";
import { UnsavedGuard } from "@/shell/unsaved-guard.tsx";
import { Button } from "@/ui/button.tsx";
import { CONTROL, Select } from "@/ui/fields.tsx";
import { formatTime } from "../figures.ts";
import { keyOfCase } from "./selection.ts";
import { useReview } from "./use-review.ts";

const STATUSES = [{ value: "", label: "None" }, ...USER_STATUSES.map((value) => ({ value, label: value }))];
const LABEL = "flex min-w-0 flex-col gap-1 font-medium text-muted text-xs";
const BOX = `${CONTROL} px-2.5 font-normal text-ink text-sm`;

const signatureOf = ({ review }: CaseRun) => review && `By ${review.by}, ${formatTime(review.at)}`;

/** Each field is saved as it is left. What was typed lies over the stored review, which a refresh brings only later. */
function ReviewFields({ of }: { of: CaseRun }) {
  const id = useId();
  const [edits, setEdits] = useState<Partial<NewReview>>({});
  const [isTyping, setTyping] = useState(false);
  const { review: stored, status, save: send } = useReview(of);
  const review = { ...stored, ...edits };
  function save(change: Partial<NewReview> = {}) {
    setEdits({ ...review, ...change });
    setTyping(false);
    send({ ...review, ...change });
  }
  const typed = (name: "comment" | "fixRevision") => ({
    value: review[name],
    onChange({ target }: { target: { value: string } }) {
      setEdits({ ...edits, [name]: target.value });
      setTyping(true);
    },
    onBlur: () => isTyping && save(),
  });
  const state = isTyping
    ? "It is saved when you leave the field."
    : status === "pending"
      ? "Saving…"
      : status === "success" && Object.keys(edits).length > 0 && "Saved.";
  return (
    <div className="grid grid-cols-2 gap-2">
      <div className={LABEL}>
        <label htmlFor={`${id}-status`}>User status</label>
        <Select
          id={`${id}-status`}
          className="font-normal text-sm"
          options={STATUSES}
          value={review.userStatus ?? ""}
          onChange={({ target }) => save({ userStatus: USER_STATUSES.find((each) => each === target.value) ?? null })}
        />
      </div>
      <label className={LABEL}>
        Fix revision
        <input
          maxLength={200}
          className={`${BOX} h-8`}
          onKeyDown={({ key }) => key === "Enter" && isTyping && save()}
          {...typed("fixRevision")}
        />
      </label>
      <div className={`${LABEL} col-span-2`}>
        <label htmlFor={`${id}-comment`}>Comment</label>
        <textarea
          id={`${id}-comment`}
          rows={2}
          maxLength={MAX_REVIEW_COMMENT}
          className={`${BOX} py-1.5`}
          {...typed("comment")}
        />
      </div>
      <p role="status" className="col-span-2 flex min-h-4 items-center gap-2 text-muted text-xs">
        {status === "error" ? (
          <>
            <span className="text-bad">Not saved.</span>
            <Button size="small" onClick={() => save()}>
              Save again
            </Button>
          </>
        ) : (
          state || signatureOf(of)
        )}
      </p>
      {(isTyping || status === "error") && <UnsavedGuard what="the review" identity={["open"]} />}
    </div>
  );
}

export function ReviewForm({ of }: { of: CaseRun }) {
  const mayEdit = useMay("tester");
  if (mayEdit) return <ReviewFields key={keyOfCase(of)} of={of} />;
  if (!of.review) return null;
  const { userStatus, comment, fixRevision } = of.review;
  return (
    <div className="wrap-anywhere rounded-md border px-3 py-2">
      <p className="font-medium">{userStatus}</p>
      <p className="whitespace-pre-wrap">{comment}</p>
      {fixRevision && <p>Fixed in {fixRevision}</p>}
      <p className="text-muted text-xs">{signatureOf(of)}</p>
    </div>
  );
}
