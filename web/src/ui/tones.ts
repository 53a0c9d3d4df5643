import { CircleCheck, CircleDashed, CircleX, Info, TriangleAlert } from "lucide-react";

/** A tone is never colour alone: each has a shape of its own. */
export const TONES = {
  good: { icon: CircleCheck, text: "text-good", soft: "bg-good-soft" },
  warn: { icon: TriangleAlert, text: "text-warn", soft: "bg-warn-soft" },
  bad: { icon: CircleX, text: "text-bad", soft: "bg-bad-soft" },
  info: { icon: Info, text: "text-accent", soft: "bg-accent-soft" },
  idle: { icon: CircleDashed, text: "text-muted", soft: "bg-hover" },
};
export type Tone = keyof typeof TONES;
