import type { RankingModel } from "./model.ts";

/** The only feature of the option "none of them". */
export const NONE = "none";

/** Each with its default weight, in natural logarithms of odds. A feature that names a field or a type starts at 0. */
export const GENERAL_FEATURES = {
  [NONE]: [0, "None of the messages was meant"],
  sameType: [2.5, "It is of the expected type"],
  otherType: [-2, "It is of another type"],
  exact: [3, "No field differs"],
  failed: [-1, "More fields differ"],
  passed: [0.2, "More fields agree"],
  failedShare: [-2, "A larger share of the fields differs"],
  failedKey: [-3, "A key field differs"],
  failedState: [-1, "It tells of another state of the order"],
  onlyIdDiffers: [2, "Only an id differs"],
  reject: [3, "It is a reject"],
  admin: [0, "It is a session message"],
  refused: [2, "The service refused it"],
  otherService: [-2, "It came on another service"],
  early: [-2, "It came before the checkpoint"],
  late: [-0.5, "It came after the timeout"],
  taken: [-4, "Another row matched it"],
  stale: [-1, "It came before the last message sent"],
  position: [-0.5, "More messages came before it"],
  ownOrder: [2, "It is about the row's order"],
  otherOrder: [-1.5, "It is about another order"],
  otherCase: [-2, "It answers another case"],
  "id.wanted": [1, "It has an id that the row names"],
  "id.lastSent": [0, "It has an id of the last message sent"],
  "id.sent": [0, "It has an id that the case sent"],
  "id.ofAnother": [-1, "It has the id of another of the case's orders"],
} as const satisfies Record<string, readonly [weight: number, label: string]>;
export type GeneralFeature = keyof typeof GENERAL_FEATURES;

export const generalFeature = (name: string) =>
  Object.hasOwn(GENERAL_FEATURES, name) ? GENERAL_FEATURES[name as GeneralFeature] : undefined;

export const weightOf = (name: string, model?: RankingModel): number =>
  model && Object.hasOwn(model.weights, name) ? (model.weights[name] as number) : (generalFeature(name)?.[0] ?? 0);
