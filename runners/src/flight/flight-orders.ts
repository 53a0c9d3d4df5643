import {
  type FlightEnd,
  type FlightOrder,
  MAX_FLIGHT_NOTE,
  MAX_PROFILE_BYTES,
  shortText,
} from "@tarpon/shared/contracts";
import { messageOf } from "@tarpon/shared/problems";
import { z } from "zod";
import type { Session } from "../agent/session.ts";
import { Flight } from "./flight.ts";

/** At most this much is lost when the process dies. */
const SEND_EVERY_MILLIS = 1000;
/** Short of a lease, as a process that is shutting down waits for it. */
const END_PATIENCE_MILLIS = 10_000;

const uploadAnswer = z.object({ url: z.string() });

/** A recording that the platform has ordered, on its way there. */
class OrderedFlight {
  isInterrupted = false;
  private sentCount = 0;
  private sending?: Promise<void>;
  private unreportedEnd?: FlightEnd;

  constructor(
    private readonly session: Session,
    readonly order: FlightOrder,
    readonly flight: Flight,
  ) {}

  async follow(): Promise<void> {
    const timer = setInterval(() => {
      this.sending ??= this.sendSamples().finally(() => {
        this.sending = undefined;
      });
    }, SEND_EVERY_MILLIS);
    const { profile, notes } = await this.flight.result;
    clearInterval(timer);
    const fault = profile && (await this.upload(profile.bytes).catch(messageOf));
    if (fault) notes.push(`The profile's file was not kept: ${fault}`);
    const end: FlightEnd = {
      ...this.unsent(),
      profile: profile?.summary ?? null,
      isUploaded: Boolean(profile && !fault),
      isInterrupted: this.isInterrupted,
      note: shortText(notes.join(" "), MAX_FLIGHT_NOTE) || null,
    };
    await this.post("finish", end, z.unknown()).catch((error) => {
      this.unreportedEnd = end;
      throw error;
    });
  }

  repeatEnd(): void {
    if (this.unreportedEnd) this.post("finish", this.unreportedEnd, z.unknown(), 0).catch(() => {});
  }

  private unsent() {
    const { sentCount: first } = this;
    return { processId: this.session.processId, first, samples: this.flight.samples.slice(first) };
  }

  /** What does not get through goes with the next. */
  private async sendSamples(): Promise<void> {
    const batch = this.unsent();
    await this.post("samples", batch, z.unknown(), 0).then(
      () => {
        this.sentCount = batch.first + batch.samples.length;
      },
      () => {},
    );
  }

  private async upload(bytes: Buffer): Promise<undefined> {
    const { api, processId } = this.session;
    if (bytes.length > MAX_PROFILE_BYTES) throw new Error(`it is over ${MAX_PROFILE_BYTES / 2 ** 20} MB.`);
    const { url } = await this.post("profile", { processId, size: bytes.length }, uploadAnswer);
    await api.withPatience(END_PATIENCE_MILLIS).upload(url, bytes);
  }

  private post<Answer>(route: string, body: object, answer: z.ZodType<Answer>, patience = END_PATIENCE_MILLIS) {
    const path = `/runner/flight-recordings/${this.order.id}/${route}`;
    return this.session.api.withPatience(patience).post(path, body, answer);
  }
}

/** Obeys the order that comes with each claim. A runner has one recording at a time. */
export class FlightOrders {
  private current?: OrderedFlight;

  /** `track` keeps the runner from leaving while the work lasts. */
  constructor(
    private readonly session: Session,
    private readonly track: (work: Promise<void>) => void,
  ) {}

  /** Resolves once the profiler runs, so that its start is not paid for within the run that it is for. */
  async obey(order: FlightOrder | undefined, isRunning: (runId: string) => boolean): Promise<void> {
    if (order?.id !== this.current?.order.id) {
      this.current?.flight.stop();
      this.current = order ? await this.begin(order) : undefined;
    } else this.current?.repeatEnd();
    if (order && (order.stop || (order.seconds === null && !isRunning(order.runId ?? "")))) this.current?.flight.stop();
  }

  runEnded(runId: string): void {
    if (this.current?.order.runId === runId) this.current.flight.stop();
  }

  interrupt(): void {
    if (!this.current || this.current.flight.isStopped) return;
    this.current.isInterrupted = true;
    this.current.flight.stop("Its runner was shut down.");
  }

  private async begin(order: FlightOrder): Promise<OrderedFlight> {
    this.session.journal.say("INFO", "A flight recording begins.");
    const ordered = new OrderedFlight(this.session, order, await Flight.start(order.seconds ?? undefined));
    this.track(ordered.follow());
    return ordered;
  }
}
