import { z } from "zod";
import { flagSetting, textSetting } from "./settings.ts";

// Short ways to declare the usual settings.

export const flag = (fallback: boolean, description: string) => flagSetting().default(fallback).describe(description);
export const text = (description: string) => textSetting().optional().describe(description);
export const secret = (description: string) => textSetting().optional().meta({ description, secret: true });
export const pem = (description: string, { secret = false } = {}) =>
  textSetting().optional().meta({ description, secret, kind: "pem" });
export const oneOf = <const Names extends readonly string[]>(names: Names) =>
  z.enum(names, { error: `must be one of ${names.join(", ")}` });

/** A setting, whether its value asks for something, and why nothing comes of it. */
export type Idle = [setting: string, asked: unknown, reason: string];

export const warningsFor = (idle: Idle[]) =>
  idle
    .filter(([, asked]) => asked)
    .map(([setting, , why]) => ({ setting, message: `${setting} has no effect: ${why}.` }));
