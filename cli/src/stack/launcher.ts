import { type ChildProcess, spawn } from "node:child_process";
import type { RunnerLauncher } from "@tarpon/functions/app";
import type { RunnerAddress } from "@tarpon/shared/storage";

export interface LauncherOptions {
  /** Node's arguments for the `tarpon` command. */
  command: string[];
  server: string;
  /** How long a runner stays without work. */
  idleMillis: number;
  /** For a runner that ended unasked. */
  onLost(runner: RunnerAddress, cause: string): Promise<void>;
}

/** A runner gets these and no others: above all, not DATABASE_URL or the machine's AWS keys. */
const INHERITED = /^(PATH|TZ|LANG|LC_\w+|TMPDIR|TE?MP|SYSTEMROOT|NODE_EXTRA_CA_CERTS|TARPON_DEBUG|TARPON_STALL_MS)$/i;
/** Time to record an interrupted run and to log out. */
const GRACE_MILLIS = 15_000;

/** Hosted runners as child processes. */
export class ProcessLauncher implements RunnerLauncher {
  private readonly lives = new Map<string, Promise<void>>();
  private readonly children = new Map<string, ChildProcess>();
  /** Those whose loss is recorded already. */
  private readonly givenUp = new WeakSet<ChildProcess>();
  private isStopping = false;

  constructor(private readonly options: LauncherOptions) {}

  async ensureRunning(runner: RunnerAddress, issueToken: () => Promise<string>): Promise<void> {
    const { runnerId } = runner;
    if (this.isStopping || this.lives.has(runnerId)) return;
    const token = issueToken();
    // It counts as alive until its loss is dealt with, or that could withdraw its successor's lease.
    const life = token.then((issued) => this.live(runner, issued)).catch(() => {});
    this.lives.set(
      runnerId,
      life.finally(() => this.lives.delete(runnerId)),
    );
    await token;
  }

  processOf(runnerId: string): ChildProcess | undefined {
    return this.children.get(runnerId);
  }

  async kill({ runnerId }: RunnerAddress): Promise<void> {
    const child = this.children.get(runnerId);
    if (child) this.givenUp.add(child);
    child?.kill("SIGKILL");
  }

  async stopAll(): Promise<void> {
    this.isStopping = true;
    // A message, because on Windows every signal kills at once.
    for (const child of this.children.values()) if (child.connected) child.send("stop", () => {});
    const impatience = setTimeout(() => {
      for (const child of this.children.values()) child.kill("SIGKILL");
    }, GRACE_MILLIS);
    await Promise.all(this.lives.values());
    clearTimeout(impatience);
  }

  private async live(runner: RunnerAddress, token: string): Promise<void> {
    if (this.isStopping) return;
    const { runnerId } = runner;
    const { command, server, idleMillis, onLost } = this.options;
    const inherited = Object.entries(process.env).filter(([name]) => INHERITED.test(name));
    const child = spawn(
      process.execPath,
      [...command, "hosted-runner", "--server", server, "--idle-millis", `${idleMillis}`],
      {
        env: { ...Object.fromEntries(inherited), AWS_EC2_METADATA_DISABLED: "true", TARPON_RUNNER_TOKEN: token },
        // The channel closes when this process dies, however it dies, and the runner then ends.
        stdio: ["ignore", "ignore", "inherit", "ipc"],
      },
    );
    this.children.set(runnerId, child);
    let lastWords: string | undefined;
    child.on("message", (message) => {
      lastWords = String(message);
    });
    const fault = await new Promise<string | undefined>((ended) => {
      child.on("close", (code, signal) =>
        ended(code === 0 ? undefined : (lastWords ?? `it ended with ${signal ?? `exit code ${code}`}`)),
      );
      child.on("error", (error) => ended(error.message));
    });
    this.children.delete(runnerId);
    if (fault && !this.isStopping && !this.givenUp.has(child)) await onLost(runner, fault);
  }
}
