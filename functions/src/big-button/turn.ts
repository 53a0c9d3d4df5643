import { shortText } from "@tarpon/shared/contracts";
import { and, eq, inArray, sql } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { only, type Sql } from "../db/database.ts";
import { bigButtonExecutors, bigButtonLists, bigButtons, runners } from "../db/schema/index.ts";
import { found } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import type { RunnerRow } from "../runner/runners.ts";
import type { BigButtonRow, ExecutorRow, ListRow } from "./big-buttons.ts";
import { loadPlan, type Plan } from "./plan.ts";

export const MAX_WARNINGS = 100;
const MAX_NOTE_LENGTH = 500;

/** Text that may quote a user's, fit for a column. */
export const asNote = (text: string) => shortText(text, MAX_NOTE_LENGTH).replace(/[\0\p{Cs}]/gu, "\uFFFD");

export const executorsOf = (tx: Sql, id: string): Promise<ExecutorRow[]> =>
  tx.select().from(bigButtonExecutors).where(eq(bigButtonExecutors.bigButtonId, id)).orderBy(bigButtonExecutors.line);

const isOpen = ({ state }: ListRow) => state === "QUEUED" || state === "RUNNING";

/** One transaction's view of a Big Button, with the workspace locked. Each change goes to the database at once. */
export class Turn {
  executors: ExecutorRow[] = [];
  /** Queued or running. */
  openLists: ListRow[] = [];
  /** To be rung, or started, once the transaction has committed. */
  readonly summoned = new Map<string, RunnerRow>();
  /** Their runs are to stop, which only a ring tells a runner at once. */
  readonly alerted = new Set<string>();
  private readonly runners = new Map<string, RunnerRow | undefined>();

  private constructor(
    readonly tenant: Tenant,
    readonly tx: Sql,
    readonly bigButton: BigButtonRow,
    /** By the database's clock. */
    readonly now: Date,
  ) {}

  static async begin(tenant: Tenant, tx: Sql, id: string): Promise<Turn> {
    await lockWorkspace(tx);
    const [selected] = await tx
      .select({ row: bigButtons, now: sql`clock_timestamp()`.mapWith(bigButtons.createdAt) })
      .from(bigButtons)
      .where(eq(bigButtons.id, id));
    const { row, now } = found(selected, "Big Button");
    const turn = new Turn(tenant, tx, row, now);
    turn.executors = await executorsOf(tx, id);
    return turn;
  }

  async loadLists(): Promise<void> {
    const { bigButtonId, state, line } = bigButtonLists;
    this.openLists = await this.tx
      .select()
      .from(bigButtonLists)
      .where(and(eq(bigButtonId, this.bigButton.id), inArray(state, ["QUEUED", "RUNNING"])))
      .orderBy(line);
  }

  /** No script will start any more. */
  get isEnding(): boolean {
    return this.bigButton.error !== null || this.openLists.length === 0;
  }

  plan(): Promise<Plan> {
    return loadPlan(this.tenant, this.tx, this.bigButton);
  }

  /** Undefined once it has been deleted. */
  async runnerOf({ runnerId: id }: ExecutorRow): Promise<RunnerRow | undefined> {
    if (!id) return undefined;
    if (!this.runners.has(id)) {
      const ids = [id, ...this.executors.flatMap(({ runnerId }) => runnerId ?? [])];
      for (const row of await this.tx.select().from(runners).where(inArray(runners.id, ids))) {
        this.runners.set(row.id, row);
      }
    }
    return this.runners.get(id);
  }

  /** Undefined once the list has ended. */
  listOf({ listLine }: ExecutorRow): ListRow | undefined {
    return this.openLists.find(({ line }) => line === listLine);
  }

  summon(runner: RunnerRow): void {
    this.summoned.set(runner.id, runner);
  }

  async change(values: Partial<BigButtonRow>): Promise<void> {
    const { tx, bigButton } = this;
    const changed = await tx.update(bigButtons).set(values).where(eq(bigButtons.id, bigButton.id)).returning();
    Object.assign(bigButton, only(changed));
  }

  async changeExecutor(executor: ExecutorRow, values: Partial<ExecutorRow>): Promise<void> {
    const { bigButtonId, line } = bigButtonExecutors;
    await this.tx
      .update(bigButtonExecutors)
      .set(values)
      .where(and(eq(bigButtonId, executor.bigButtonId), eq(line, executor.line)));
    Object.assign(executor, values);
  }

  changeList(list: ListRow, values: Partial<ListRow>): Promise<void> {
    return this.changeLists([list], values);
  }

  async changeLists(lists: ListRow[], values: Partial<ListRow>): Promise<void> {
    const lines = lists.map(({ line }) => line);
    await this.tx
      .update(bigButtonLists)
      .set(values)
      .where(and(eq(bigButtonLists.bigButtonId, this.bigButton.id), inArray(bigButtonLists.line, lines)));
    for (const list of lists) Object.assign(list, values);
    this.openLists = this.openLists.filter(isOpen);
  }

  async warn(message: string): Promise<void> {
    const { warnings } = this.bigButton;
    if (warnings.length > MAX_WARNINGS) return;
    const added = warnings.length < MAX_WARNINGS ? asNote(message) : "Later warnings are not shown.";
    await this.change({ warnings: [...warnings, added] });
  }

  /** The first reason stands. */
  async stop(error: string, { interrupted }: { interrupted: boolean }): Promise<void> {
    if (!this.bigButton.error) await this.change({ error: asNote(error), interrupted });
  }

  /** It tidies up at its next step. */
  async failExecutor(executor: ExecutorRow, fault: string, { isCutOff = false } = {}): Promise<void> {
    if (!executor.fault) await this.changeExecutor(executor, { fault: asNote(fault), isCutOff });
  }
}
