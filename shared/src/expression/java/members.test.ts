import { expect, test } from "vitest";
import { evaluate, typed } from "../testing/evaluate.ts";

const MOMENT = "LocalDateTime.of(2025, 1, 31, 9, 30)";

test.each([
  ['"order-12".substring(6).concat("3")', "String 123"],
  ['"abc".charAt(1)', "Character b"],
  ['"abc".hashCode()', "Integer 96354"],
  ['String.format("%05d|%-4s|%,.2f|%x", -42, "ab", 1234.565, -1)', "String -0042|ab  |1,234.57|ffffffff"],
  ['String.format("%.2e", 0.125)', "String 1.25e-01"],
  ['Integer.valueOf("12") + Long.parseLong("ff", 16)', "Long 267"],
  ["Long.MAX_VALUE + 1", "Long -9223372036854775808"],
  ["Math.abs(-9007199254740993L)", "Long 9007199254740993"],
  ["Math.round(-2.5)", "Long -2"],
  ["Math.floorMod(-7, 3)", "Integer 2"],
  ["new BigDecimal(0.1)", "BigDecimal 0.1000000000000000055511151231257827021181583404541015625"],
  ["BigDecimal.valueOf(0.0001)", "BigDecimal 0.00010"],
  ['new java.math.BigDecimal("10").divide(new BigDecimal(3), 2, RoundingMode.UP)', "BigDecimal 3.34"],
  ['new BigDecimal("2.5").setScale(0, BigDecimal.ROUND_HALF_EVEN)', "BigDecimal 2"],
  ['new BigDecimal("1.0").equals(new BigDecimal("1.00"))', "Boolean false"],
  ["Objects.equals(1, 1L)", "Boolean false"],
  [`${MOMENT}.plusMonths(1).minusNanos(1)`, "LocalDateTime 2025-02-28T09:29:59.999999999"],
  [`${MOMENT}.getDayOfWeek() == DayOfWeek.FRIDAY`, "Boolean true"],
  [`${MOMENT}.year`, "Integer 2025"],
  [`${MOMENT}.atZone(ZoneId.of("Asia/Tokyo"))`, "ZonedDateTime 2025-01-31T09:30+09:00[Asia/Tokyo]"],
  [`${MOMENT}.toInstant(ZoneOffset.UTC).toEpochMilli()`, "Long 1738315800000"],
  [`${MOMENT}.format(DateTimeFormatter.ISO_DATE_TIME)`, "String 2025-01-31T09:30:00"],
  [`ChronoUnit.DAYS.between(LocalDate.of(2024, 1, 31), ${MOMENT}.toLocalDate())`, "Long 366"],
  ["Duration.ofMillis(-61500)", "Duration PT-1M-1.5S"],
  ["Duration.ofMillis(-59500).toMinutes()", "Long -1"],
])("%s gives %s, as in Java", (text, result) => expect(typed(text)).toBe(result));

test.each([
  ['"abc".substring(2, 5)', "no part from 2 to 5"],
  ['Integer.parseInt("1.0")', "is not an Integer"],
  ["Integer.valueOf(1.5)", "is not an Integer"],
  ["1B.divide(3B)", "divide:"],
  ['String.format("%d", 1.5)', "cannot print the Double"],
  ["LocalDate.of(2025, 2, 30)", "LocalDate.of:"],
  ["LocalDate.now().plus(1, ChronoUnit.HOURS)", "LocalDate has no Hours"],
  ["(12).length()", "has no method length()"],
  ["null.toString()", "called on null"],
])("%s is an error", (text, message) => expect(() => evaluate(text)).toThrow(message));
