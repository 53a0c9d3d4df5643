import { nameSchema, type Tag, type TagGroup, tagGroupNameSchema } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { z } from "zod";
import { api, bodyOf } from "@/api/client.ts";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { SelectField, TextField } from "@/ui/fields.tsx";
import { FormDialog } from "@/ui/form-dialog.tsx";

export type Deed =
  | { kind: "editTag"; tag?: Tag }
  | { kind: "deleteTag" | "removeRuns"; tag: Tag }
  | { kind: "editGroup"; group?: TagGroup }
  | { kind: "deleteGroup"; group: TagGroup };

const tagFormSchema = z.object({ name: nameSchema, groupId: z.string().nullable().default(null) });

const [oneTag, oneGroup] = [api.tags[":id"], api["tag-groups"][":id"]];
const paramOf = ({ id }: { id: string }) => ({ param: { id } });

interface Props {
  deed: Deed;
  groups: readonly TagGroup[];
  /** Where a new tag goes. */
  shownGroup: TagGroup | undefined;
  onClose(): void;
}

export function TagDialog({ deed, groups, shownGroup, onClose }: Props) {
  switch (deed.kind) {
    case "editTag": {
      const { tag } = deed;
      return (
        <FormDialog
          title={tag ? `Edit ${tag.name}` : "New tag"}
          action={tag ? "Save" : "Create"}
          schema={tagFormSchema}
          onSubmit={(json) =>
            tag ? bodyOf(oneTag.$patch({ ...paramOf(tag), json })) : bodyOf(api.tags.$post({ json }))
          }
          onClose={onClose}
        >
          <TextField name="name" label="Name" defaultValue={tag?.name} />
          <SelectField
            name="groupId"
            label="Group"
            defaultValue={(tag ? tag.group : shownGroup)?.id ?? ""}
            options={[{ value: "", label: "None" }, ...groups.map(({ id, name }) => ({ value: id, label: name }))]}
          />
        </FormDialog>
      );
    }
    case "editGroup": {
      const { group } = deed;
      return (
        <FormDialog
          title={group ? `Rename ${group.name}` : "New group"}
          action={group ? "Rename" : "Create"}
          schema={tagGroupNameSchema}
          onSubmit={(json) =>
            group ? bodyOf(oneGroup.$patch({ ...paramOf(group), json })) : bodyOf(api["tag-groups"].$post({ json }))
          }
          onClose={onClose}
        >
          <TextField name="name" label="Name" defaultValue={group?.name} />
        </FormDialog>
      );
    }
    case "deleteTag":
      return (
        <ConfirmDialog
          title={`Delete ${deed.tag.name}?`}
          action="Delete the tag"
          onConfirm={() => oneTag.$delete(paramOf(deed.tag))}
          onClose={onClose}
        >
          It is taken off {plural(deed.tag.runs, "run")}. The runs and their results stay.
        </ConfirmDialog>
      );
    case "removeRuns":
      return (
        <ConfirmDialog
          title={`Remove the runs tagged ${deed.tag.name}?`}
          action="Remove the runs"
          onConfirm={() => oneTag.runs.$delete(paramOf(deed.tag))}
          onClose={onClose}
        >
          The statistics lose {plural(deed.tag.runs, "run")} for good. The Runs page and the reports keep them.
        </ConfirmDialog>
      );
    case "deleteGroup":
      return (
        <ConfirmDialog
          title={`Delete ${deed.group.name}?`}
          action="Delete the group"
          onConfirm={() => oneGroup.$delete(paramOf(deed.group))}
          onClose={onClose}
        >
          Its tags stay, without a group.
        </ConfirmDialog>
      );
  }
}
