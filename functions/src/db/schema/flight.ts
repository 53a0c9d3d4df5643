import { FLIGHT_FORMAT, type FlightRecording, type FlightSample, type ProfileSummary } from "@tarpon/shared/contracts";
import { sql } from "drizzle-orm";
import {
  boolean,
  index,
  integer,
  json,
  pgTable,
  primaryKey,
  text,
  unique,
  uniqueIndex,
  uuid,
} from "drizzle-orm/pg-core";
import { objects } from "./assets.ts";
import { id, ownRowsOnly, time, timeOfInsert } from "./columns.ts";
import { runs } from "./runs.ts";
import { runners, workspaceId } from "./workspaces.ts";

export const flightRecordings = pgTable(
  "flight_recordings",
  {
    id: id(),
    workspaceId: workspaceId(),
    number: integer().notNull(),
    /** Of `profile`, and of its samples. */
    format: integer()
      .notNull()
      .$default(() => FLIGHT_FORMAT),
    state: text().$type<FlightRecording["state"]>().notNull(),
    runnerId: uuid().references(() => runners.id, { onDelete: "set null" }),
    runnerName: text().notNull(),
    /** Null for the recording of a run. */
    seconds: integer(),
    /** Both are null while it waits for whichever run is next. */
    runId: uuid().references(() => runs.id, { onDelete: "set null" }),
    runNumber: integer(),
    stopRequested: boolean().notNull().default(false),
    note: text(),
    profile: json().$type<ProfileSummary>(),
    /** The `.cpuprofile`. It expires unless the runner reports it written. */
    objectId: uuid().references(() => objects.id, { onDelete: "set null" }),
    createdAt: timeOfInsert(),
    startedAt: time(),
    finishedAt: time(),
  },
  (table) => [
    unique("flight_recordings_by_number").on(table.workspaceId, table.number),
    uniqueIndex("flight_recordings_open").on(table.runnerId).where(sql`finished_at is null`),
    index("flight_recordings_by_run").on(table.runId),
    index("flight_recordings_by_object").on(table.objectId),
    ownRowsOnly(),
  ],
);

export const flightSamples = pgTable(
  "flight_samples",
  {
    workspaceId: workspaceId(),
    recordingId: uuid()
      .notNull()
      .references(() => flightRecordings.id, { onDelete: "cascade" }),
    position: integer().notNull(),
    sample: json().$type<FlightSample>().notNull(),
  },
  (table) => [primaryKey({ columns: [table.recordingId, table.position] }), ownRowsOnly()],
);
