import { type FixSettings, WEEKDAYS } from "@tarpon/shared/services";

const DAY = 86_400_000;
/** 1970-01-01 was a Thursday. */
const FIRST_SUNDAY = 3 * DAY;

type ScheduleSettings = Pick<FixSettings, "startTime" | "endTime" | "startDate" | "endDate" | "useLocalTime">;

const millisOf = (time: string) => time.split(":").reduce((sum, part) => sum * 60 + Number(part), 0) * 1000;
const modulo = (number: number, by: number) => ((number % by) + by) % by;

/** A daily or weekly window. Each opening is a new session, whose numbers start from 1. */
export class Schedule {
  private readonly cycle: number;
  private readonly opensAt: number;
  private readonly length: number;

  constructor(private readonly settings: ScheduleSettings) {
    const { startTime, endTime, startDate, endDate } = settings;
    if (!startDate !== !endDate) throw new Error("A weekly session needs both startDate and endDate.");
    const dayOf = (day: typeof startDate) => (day ? FIRST_SUNDAY + WEEKDAYS.indexOf(day) * DAY : 0);
    this.cycle = startDate ? 7 * DAY : DAY;
    this.opensAt = dayOf(startDate) + millisOf(startTime);
    this.length = modulo(dayOf(endDate) + millisOf(endTime) - this.opensAt, this.cycle) || this.cycle;
  }

  isOpen(now: number): boolean {
    return modulo(this.sinceAnOpening(now), this.cycle) < this.length;
  }

  /** Whether no opening lies between the two instants. */
  isSameSession(one: number, other: number): boolean {
    return Math.floor(this.sinceAnOpening(one) / this.cycle) === Math.floor(this.sinceAnOpening(other) / this.cycle);
  }

  toString(): string {
    const { startDate, startTime, endDate, endTime, useLocalTime } = this.settings;
    const parts = ["from", startDate, startTime, "to", endDate, endTime, useLocalTime ? "local time" : "UTC"];
    return parts.filter(Boolean).join(" ");
  }

  private sinceAnOpening(instant: number): number {
    const zoneOffset = this.settings.useLocalTime ? new Date(instant).getTimezoneOffset() * 60_000 : 0;
    return instant - zoneOffset - this.opensAt;
  }
}
