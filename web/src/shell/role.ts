import { useQuery } from "@tanstack/react-query";
import { ROLES, type Role } from "@tarpon/shared/contracts";
import { meQuery } from "@/api/queries.ts";

/** Whether to offer what takes `role`. Only a courtesy: the API decides. */
export function useMay(role: Role): boolean {
  const me = useQuery({ ...meQuery, refetchOnMount: false }).data;
  // Without a session a page is only up for its unsaved edits, which need their buttons.
  return me ? ROLES.indexOf(me.role) >= ROLES.indexOf(role) : me === null;
}
