// How often the first choice is the message that a failed row meant, on faults injected between matrices and the venue.
// Usage: node bench/run.mjs ranking [--seeds 5] [--trials 390] [--develop]
// --develop measures on the training shapes, so that features and weights can be tuned without seeing the test's.
import { parseArgs } from "node:util";
import { MAX_TRAINING_MARKS, type RankingMark, train } from "@tarpon/shared/analysis";
import { seeded } from "../test-support/seeded.ts";
import { blamed, type Chooser, fewestFailed, markOf, mistaken, nearestInWindow, ranking } from "./ranking/choosers.ts";
import { FAULTS } from "./ranking/faults.ts";
import { type Failure, failuresOf, runTrials } from "./ranking/run.ts";
import { TEST, TRAINING } from "./ranking/shapes.ts";
import { printByGroup, printOverall, type Scores } from "./ranking/tables.ts";
import { planTrials } from "./ranking/trials.ts";
import { meanMillis } from "./support/measure.ts";

const { values: given } = parseArgs({
  options: {
    seeds: { type: "string", default: "5" },
    trials: { type: "string", default: "390" },
    develop: { type: "boolean" },
  },
});
const MOST_MARKS = 300;
const MARK_COUNTS = [3, 10, 30, 100, MOST_MARKS];
const TRAINING_TRIALS = 364;
const voids = new Map<string, number>();
const allMarks: RankingMark[] = [];

const chosenBy = (failures: Failure[], choose: Chooser) =>
  failures.map((failure) => ({ trial: failure.trial, isRight: choose(failure) === failure.meant }));

/** A cause of the right kind is still wrong if it blames another message. */
const causesOf = (failures: Failure[]) =>
  failures.map(({ trial, diagnosis: { cause }, meant }) => ({
    trial,
    isRight: cause.kind === FAULTS[trial.kind] && cause.messageId === meant,
  }));

async function measure(seed: number): Promise<Scores> {
  const random = seeded(seed);
  const marks = failuresOf(await runTrials(planTrials(TRAINING_TRIALS, TRAINING, random))).map(markOf);
  if (marks.length < MOST_MARKS) throw new Error(`Only ${marks.length} trials gave a mark. Is the machine busy?`);
  allMarks.push(...marks);
  const modelOf = (count: number, wrong = 0) =>
    train(marks.slice(0, count).map((mark, index) => (index < wrong ? mistaken(mark, random) : mark)));

  const trials = planTrials(Number(given.trials), given.develop ? TRAINING : TEST, random);
  const outcomes = await runTrials(trials);
  for (const outcome of outcomes) if (typeof outcome === "string") voids.set(outcome, (voids.get(outcome) ?? 0) + 1);
  const failures = failuresOf(outcomes);
  const afterTraining = failuresOf(await runTrials(trials, modelOf(MOST_MARKS)));
  const ranked = (count: number, wrong = 0) => chosenBy(failures, ranking(modelOf(count, wrong)));
  // The baseline can choose neither "none" nor another type, so it is also measured where it need not.
  const ofRowsType = failures.filter(({ diagnosis, meant }) =>
    diagnosis.candidates.some(({ messageId, features }) => messageId === meant && features.sameType),
  );
  const isCandidate = (failure: Failure) => failure.meant === undefined || markOf(failure).chosen !== null;
  return {
    "Nearest in the window": chosenBy(failures, nearestInWindow),
    "Fewest failed fields": chosenBy(failures, fewestFailed),
    "Default weights": chosenBy(failures, ranking()),
    ...Object.fromEntries(MARK_COUNTS.map((count) => [`${count} marks`, ranked(count)])),
    "10 marks, 1 of them wrong": ranked(10, 1),
    "300 marks, 30 of them wrong": ranked(MOST_MARKS, 30),
    "Of the row's type: fewest failed fields": chosenBy(ofRowsType, fewestFailed),
    "Of the row's type: default weights": chosenBy(ofRowsType, ranking()),
    "Of the row's type: 300 marks": chosenBy(ofRowsType, ranking(modelOf(MOST_MARKS))),
    "Among the candidates": failures.map((failure) => ({ trial: failure.trial, isRight: isCandidate(failure) })),
    "Blamed, no marks": chosenBy(failures, blamed),
    "Blamed, 300 marks": chosenBy(afterTraining, blamed),
    "Cause, no marks": causesOf(failures),
    "Cause, 300 marks": causesOf(afterTraining),
  };
}

const bySeed: Scores[] = [];
for (let seed = 1; seed <= Number(given.seeds); seed++) bySeed.push(await measure(seed));

const COMPARED = [
  "Fewest failed fields",
  "Default weights",
  "30 marks",
  "300 marks",
  "Cause, no marks",
  "Cause, 300 marks",
];
printOverall(bySeed);
printByGroup(bySeed, "kind", COMPARED);
printByGroup(bySeed, "style", COMPARED);
console.log(`Trials left out: ${[...voids].map(([why, count]) => `${count} ${why}`).join(", ") || "none"}`);

const json = JSON.stringify(Array.from({ length: MAX_TRAINING_MARKS }, (_, at) => allMarks[at % allMarks.length]));
const most: RankingMark[] = JSON.parse(json);
const [reading, training] = [meanMillis(3, () => JSON.parse(json)), meanMillis(3, () => train(most))];
console.log(
  `Training on ${most.length} marks: ${Math.round(training)} ms, ${(training / reading).toFixed(1)} times the parsing ` +
    `of their JSON. The model has ${JSON.stringify(train(most)).length} bytes.`,
);
