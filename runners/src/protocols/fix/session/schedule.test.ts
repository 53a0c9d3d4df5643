import { afterEach, expect, it, vi } from "vitest";
import { CLIENT, settingsOf } from "../testing/services.ts";
import { Schedule } from "./schedule.ts";

const scheduleOf = (given) => new Schedule(settingsOf("FIX-Client", { ...CLIENT, ...given }));
/** 2025-01-26 was a Sunday. */
const at = (dayAndTime) => Date.parse(`2025-01-${dayAndTime.replace(" ", "T")}Z`);

const DAILY = { startTime: "08:00:00", endTime: "17:00:00" };
const OVERNIGHT = { startTime: "22:00:00", endTime: "06:00:00" };
const WEEKLY = { startDate: "sun", startTime: "22:00:00", endDate: "Friday", endTime: "21:00:00" };

afterEach(() => void vi.unstubAllEnvs());

it.each([
  [{}, ["27 00:00:00", "27 23:59:59"], []],
  [DAILY, ["27 08:00:00", "27 16:59:59"], ["27 07:59:59", "27 17:00:00"]],
  [OVERNIGHT, ["27 22:00:00", "28 05:59:59"], ["28 06:00:00", "28 21:59:59"]],
  [WEEKLY, ["26 22:00:00", "29 21:30:00", "31 20:59:59"], ["26 21:59:59", "31 21:00:00", "25 12:00:00"]],
])("%j is open at %j, and not at %j", (settings, open, closed) => {
  expect([...open, ...closed].filter((time) => scheduleOf(settings).isOpen(at(time)))).toEqual(open);
});

it.each([
  [{}, "27 23:59:59", "28 00:00:00", false],
  [OVERNIGHT, "27 23:00:00", "28 05:00:00", true],
  [OVERNIGHT, "28 05:00:00", "28 22:00:00", false],
  [WEEKLY, "27 01:00:00", "31 20:00:00", true],
  [WEEKLY, "24 20:00:00", "27 01:00:00", false],
])("%j has %s and %s in one session: %s", (settings, one, other, same) => {
  expect(scheduleOf(settings).isSameSession(at(one), at(other))).toBe(same);
});

it("follows the machine's zone with useLocalTime", () => {
  vi.stubEnv("TZ", "Asia/Tokyo");
  expect(scheduleOf({ ...DAILY, useLocalTime: true }).isOpen(at("27 00:00:00"))).toBe(true);
  expect(scheduleOf(DAILY).isOpen(at("27 00:00:00"))).toBe(false);
});

it("needs both weekdays", () => {
  expect(() => scheduleOf({ startDate: "Monday" })).toThrow("needs both startDate and endDate");
});
