import type { HelpEntry } from "@tarpon/shared/help";
import {
  Coffee,
  GitBranch,
  Hash,
  type LucideIcon,
  Mail,
  Network,
  Play,
  SlidersHorizontal,
  SquareFunction,
  Tag,
} from "lucide-react";

export const SECTIONS = {
  all: "Everything",
  actions: "Actions",
  columns: "Columns",
  functions: "Functions",
  services: "Services",
  dictionaries: "Messages and fields",
} as const;
export type Section = keyof typeof SECTIONS;

export const KINDS: Record<HelpEntry["kind"], { label: string; icon: LucideIcon; section: Section }> = {
  action: { label: "Action", icon: Play, section: "actions" },
  statement: { label: "Statement", icon: GitBranch, section: "actions" },
  column: { label: "System column", icon: Hash, section: "columns" },
  function: { label: "Function", icon: SquareFunction, section: "functions" },
  java: { label: "Java class", icon: Coffee, section: "functions" },
  service: { label: "Service type", icon: Network, section: "services" },
  setting: { label: "Setting", icon: SlidersHorizontal, section: "services" },
  message: { label: "Message", icon: Mail, section: "dictionaries" },
  field: { label: "Field", icon: Tag, section: "dictionaries" },
};
