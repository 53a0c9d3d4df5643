import { ROLES, type Role } from "@tarpon/shared/contracts";

export const ROLE_NAMES: Record<Role, string> = { viewer: "Viewer", tester: "Tester", admin: "Admin" };

export const ROLE_RIGHTS: Record<Role, string> = {
  viewer: "reads, searches and exports",
  tester: "also edits scripts and services, and runs",
  admin: "also manages access and settings",
};

export const ROLE_OPTIONS = ROLES.map((value) => ({ value, label: `${ROLE_NAMES[value]}: ${ROLE_RIGHTS[value]}` }));
