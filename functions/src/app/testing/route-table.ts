import { flightSampleSchema } from "@tarpon/shared/contracts";
import { LOOP } from "../../../../test-support/platform/index.ts";

// Who may call each route, stated apart from the routes' own declarations, and a request that it accepts.
// `:name` and `the.name` are things of `furnishedWorkspace`. The requests are made in this order.

/** The same in every workspace, so that an intruder is as well informed as can be. */
export const LEASE = { leaseToken: "l".repeat(32) };
export const COMMAND_LEASE = { leaseToken: "c".repeat(32) };
export const PROCESS = { processId: "11111111-1111-4111-8111-111111111111" };
export const NO_MESSAGES = { chunks: 0, stored: 0, lost: 0 };
const SAMPLE = Object.fromEntries(Object.keys(flightSampleSchema.shape).map((name) => [name, 1]));
export const FLIGHT_END = {
  ...PROCESS,
  first: 0,
  samples: [SAMPLE],
  profile: null,
  isUploaded: true,
  isInterrupted: false,
  note: null,
};
export const lineOf = (message) => ({ at: Date.now() * 1000, level: "INFO", message });

/** Path parameters that name nothing by themselves. */
export const PLAIN_PARAMETERS = {
  service: "loop",
  copy: "copy",
  format: "json",
  part: "part-1.gz",
  order: "1",
  failedCase: "2",
  failedAction: "1",
};

const route =
  (access) =>
  (request, body = undefined) => ({ access, request, body });
const [anyone, user, viewer, tester, admin, runner] = ["anyone", "user", "viewer", "tester", "admin", "runner"].map(
  route,
);

/** Its ids only narrow what it does, so another's id gets an empty answer instead of a refusal. */
const narrowing = (row) => ({ ...row, narrows: true });

const named = (name) => () => ({ name });
const runOf = (the) => ({
  matrix: { id: the.matrix },
  environment: { id: the.environment },
  dictionaries: [{ uploadId: the.dictionaryUpload }],
});
const selection = (the) => ({ environmentId: the.environment, runId: the.run });
const documents = (path, thing) => [
  viewer(`GET /${path}`),
  viewer(`GET /${path}/:${thing}`),
  viewer(`GET /${path}/:${thing}/versions`),
  viewer(`GET /${path}/:${thing}/file`),
  tester(`POST /${path}`, (the) => ({ uploadId: the[`${thing}Upload`] })),
];

const ACCOUNTS = [
  ...["sign-up", "sign-in", "sign-out", "forgot-password", "reset-password", "read-invitation"].map((name) =>
    anyone(`POST /auth/${name}`),
  ),
  anyone("POST /auth/sign-up-link"),
  anyone("GET /auth/sign-up"),
  anyone("GET /auth/session"),
  anyone("GET /health"),
  user("PUT /auth/session", (the) => ({ workspaceId: the.workspace })),
  user("GET /workspaces"),
  user("POST /workspaces", named("Another")),
  viewer("GET /me"),
  admin("PATCH /workspace", named("Renamed")),
  viewer("GET /members"),
  admin("PATCH /members/:member", () => ({ role: "tester" })),
  admin("DELETE /members/:member"),
  admin("GET /invitations"),
  admin("POST /invitations", () => ({ email: "guest@example.com" })),
  admin("DELETE /invitations/:invitation"),
  admin("GET /api-keys"),
  admin("POST /api-keys", named("CI")),
  admin("DELETE /api-keys/:key"),
  narrowing(admin("GET /audit-events?actorId=:key")),
  viewer("GET /settings"),
  admin("PATCH /settings", () => ({ precision: "0.5", excludedMessages: ["Heartbeat"] })),
  viewer("GET /usage"),
  viewer("GET /status"),
];

const ASSETS = [
  tester("POST /uploads", () => ({ fileName: "m.csv", size: 1 })),
  ...documents("matrices", "matrix"),
  tester("PATCH /matrices/:matrix", named("renamed.csv")),
  ...documents("dictionaries", "dictionary"),
  viewer("GET /variable-sets"),
  tester("POST /variable-sets", () => ({ name: "new", variables: { host: "a" } })),
  tester("POST /variable-sets/import", (the) => ({ uploadId: the.variablesUpload })),
  viewer("GET /variable-sets/:variableSet"),
  viewer("GET /variable-sets/:variableSet/export"),
  tester("PUT /variable-sets/:variableSet", () => ({ name: "saved", variables: { host: "b" } })),
  viewer("GET /environments"),
  tester("POST /environments", named("new")),
  viewer("GET /environments/:environment"),
  tester("PATCH /environments/:spareEnvironment", (the) => ({ variableSetId: the.variableSet, runnerId: the.runner })),
  tester("POST /environments/:environment/copy", named("copied")),
  viewer("GET /environments/:environment/export?service=loop"),
  viewer("POST /environments/:environment/export", () => ({ services: ["loop"] })),
  viewer("GET /environments/:environment/events?service=loop"),
  viewer("GET /environments/:environment/services"),
  tester("POST /environments/:spareEnvironment/services", (the) => ({ uploadId: the.servicesUpload })),
  viewer("GET /environments/:environment/services/:service"),
  viewer("GET /environments/:environment/services/:service/export"),
  viewer("GET /environments/:environment/services/:service/log"),
  viewer("GET /environments/:environment/services/:service/sequence-numbers"),
  tester("PUT /environments/:spareEnvironment/services/:service", () => ({ type: LOOP.type, settings: LOOP.settings })),
  tester("PATCH /environments/:spareEnvironment/services/:service", named("renamed")),
  tester("POST /environments/:environment/services/:service/copy", (the) => ({
    name: "copy",
    environmentId: the.spareEnvironment,
  })),
  tester("DELETE /environments/:spareEnvironment/services/:copy"),
  tester("POST /demo"),
  viewer("GET /libraries"),
  tester("POST /libraries", (the) => ({ files: [{ uploadId: the.libraryUpload }], name: "new" })),
  viewer("GET /libraries/:library"),
  viewer("GET /libraries/:library/scripts"),
  viewer("GET /test-library"),
  tester("POST /test-library", (the) => ({ uploadId: the.testLibraryUpload })),
];

const RESULTS = [
  narrowing(viewer("GET /runs?matrixId=:matrix&environmentId=:environment&bigButtonId=:bigButton")),
  viewer("GET /runs/:run"),
  viewer("GET /runs/:run/cases"),
  viewer("GET /runs/:run/failures"),
  viewer("GET /runs/:run/messages"),
  viewer("GET /runs/:run/reports/:format"),
  viewer("GET /runs/:run/parts"),
  viewer("GET /runs/:run/parts/:part"),
  viewer("POST /runs/:run/download"),
  narrowing(viewer("POST /messages/search", (the) => ({ ...selection(the), query: "msg_name = 'News'" }))),
  narrowing(viewer("POST /messages/tail", selection)),
  viewer("GET /messages/glossary?dictionary=D"),
  viewer("POST /messages/exports", selection),
  tester("POST /messages/record", (the) => ({ from: "query", ...selection(the) })),
  viewer("GET /runs/:run/marks"),
  viewer("GET /ranking"),
  viewer("POST /marks/download"),
  tester("DELETE /runs/:run/cases/:failedCase/actions/:failedAction/mark"),
  admin("DELETE /marks"),
  tester("PUT /runs/:run/cases/:failedCase/actions/:failedAction/mark", () => ({ messageId: 3 })),
  viewer("GET /files?path=:folder"),
  viewer("GET /files/entry?path=:folder"),
  viewer("GET /files/view?path=:folder/junit.xml"),
  viewer("POST /files/downloads", (the) => ({ path: the.folder })),
  viewer("GET /jobs"),
  viewer("GET /jobs/:job"),
  viewer("GET /jobs/:job/file"),
  admin("POST /cleanups", () => ({ targets: ["logs"], olderThan: "2001-01-01T00:00:00Z" })),
];

const STATISTICS = [
  ...["overview", "runs", "bugs", "flaky", "newly-failing", "durations"].map((view) =>
    viewer(`POST /statistics/${view}`, () => ({})),
  ),
  viewer("POST /statistics/case-history", () => ({ id: "T1" })),
  viewer("POST /statistics/case-durations", () => ({ matrix: "m.csv" })),
  viewer("POST /statistics/dimensions", () => ({ dimensions: [{ tag: "nightly" }] })),
  viewer("POST /statistics/bug-cases", () => ({ key: PROCESS.processId })),
  viewer("POST /statistics/comparison", (the) => ({ left: { runId: the.run }, right: { tags: ["nightly"] } })),
  viewer("POST /statistics/exports", (the) => ({
    view: "comparison",
    left: { runId: the.run },
    right: { runId: the.run },
  })),
  viewer("POST /coverage", (the) => ({ runId: the.run })),
  viewer("POST /coverage/exports", (the) => ({ runs: { bigButtonId: the.bigButton } })),
  viewer("GET /statistics/names"),
  viewer("GET /statistics/runs/:run/cases"),
  tester("PUT /runs/:run/cases/:order/review", () => ({ userStatus: "Other" })),
  tester("PATCH /runs/:run/tags", () => ({ add: ["added"] })),
  narrowing(viewer("GET /tags?groupId=:tagGroup")),
  tester("POST /tags", (the) => ({ name: "new", groupId: the.tagGroup })),
  tester("PATCH /tags/:tag", (the) => ({ name: "renamed", groupId: the.tagGroup })),
  admin("DELETE /tags/:tag/runs"),
  tester("DELETE /tags/:tag"),
  viewer("GET /tag-groups"),
  tester("POST /tag-groups", named("new")),
  tester("PATCH /tag-groups/:tagGroup", named("renamed")),
  tester("DELETE /tag-groups/:tagGroup"),
];

const WORK = [
  tester("POST /checks", (the) => ({ matrix: { uploadId: the.matrixUpload }, environment: { id: the.environment } })),
  tester("POST /runs", runOf),
  tester("POST /runs/batch", (the) => ({
    matrices: [{ id: the.matrix }],
    environment: { services: [LOOP], runnerId: the.runner },
    tags: ["nightly"],
  })),
  tester("POST /runs/:run/rerun", () => ({ cases: "all" })),
  runner("POST /runner/session", () => ({ ...PROCESS, version: "1" })),
  runner("POST /runner/credentials", () => PROCESS),
  narrowing(runner("POST /runner/claim", (the) => ({ ...LEASE, scopes: [the.environment], runIds: [the.liveRun] }))),
  narrowing(
    runner("POST /runner/reports", (the) => {
      const service = { scope: the.environment, service: "loop" };
      const [logs, states] = [[{ ...service, ...lineOf("A line") }], [{ ...service, status: "WARNING", message: "" }]];
      return { ...PROCESS, number: 9, logs, states, events: [{ ...logs[0], type: "INFO" }] };
    }),
  ),
  runner("POST /runner/commands/:command", () => ({ ...COMMAND_LEASE, failures: [], sessions: [] })),
  runner("POST /runner/streams/:newStream", (the) => ({
    scope: the.environment,
    messages: NO_MESSAGES,
    closed: false,
  })),
  runner("POST /runner/runs/:liveRun/storage-policy", () => LEASE),
  runner("POST /runner/runs/:liveRun/history", () => LEASE),
  runner("POST /runner/runs/:liveRun/parts", () => ({ ...LEASE, name: "part-1.gz", size: 1 })),
  runner("POST /runner/runs/:liveRun/progress", () => ({
    ...LEASE,
    messages: NO_MESSAGES,
    pause: { cause: "requested" },
  })),
  tester("POST /runs/:liveRun/step"),
  tester("POST /runs/:liveRun/continue"),
  tester("POST /runs/:liveRun/pause"),
  tester("POST /runs/:liveRun/stop"),
  runner("POST /runner/runs/:liveRun/finish", () => ({
    ...LEASE,
    status: "CANCELED",
    cases: 0,
    problems: [],
    messages: NO_MESSAGES,
  })),
  tester("POST /environments/:environment/start?wait=0", () => ({ services: ["loop"] })),
  tester("POST /environments/:environment/stop?wait=0", () => ({})),
  tester("POST /environments/:environment/services/:service/sequence-numbers?wait=0", () => ({ nextToSend: 5 })),
  viewer("GET /service-commands/:command?wait=0"),
  viewer("GET /plugins"),
  viewer("GET /runners"),
  admin("POST /runners", named("new")),
  viewer("GET /runners/:runner"),
  viewer("GET /runners/:runner/log"),
  admin("GET /flight-recordings"),
  admin("GET /flight-recordings/:flight"),
  admin("GET /flight-recordings/:flight/profile"),
  admin("POST /flight-recordings/:liveFlight/stop"),
  runner("POST /runner/flight-recordings/:liveFlight/samples", () => ({ ...PROCESS, first: 0, samples: [SAMPLE] })),
  runner("POST /runner/flight-recordings/:liveFlight/profile", () => ({ ...PROCESS, size: 2 })),
  runner("POST /runner/flight-recordings/:liveFlight/finish", () => FLIGHT_END),
  admin("POST /flight-recordings", (the) => ({ runnerId: the.spareRunner, nextRun: true })),
  admin("DELETE /flight-recordings/:flight"),
];

const NOTIFICATIONS = [
  viewer("GET /notifications/settings"),
  admin("PATCH /notifications/settings", () => ({ subject: "Night" })),
  viewer("GET /notifications/transport"),
  viewer("GET /notifications/mails"),
  viewer("GET /notifications/mails/:mail"),
  admin("POST /notifications/mails/:mail/resend"),
  admin("POST /notifications/test"),
  admin("GET /webhooks"),
  admin("POST /webhooks", () => ({ name: "new", url: "https://receiver.invalid/", enabled: false })),
  admin("GET /webhooks/:webhook"),
  admin("PATCH /webhooks/:webhook", () => ({ skipBigButtonRuns: true })),
  admin("POST /webhooks/:webhook/secret", () => ({})),
  admin("POST /webhooks/:webhook/test"),
  admin("GET /webhooks/:webhook/deliveries"),
  admin("GET /webhooks/:webhook/deliveries/:delivery"),
  admin("POST /webhooks/:webhook/deliveries/:delivery/redeliver"),
  admin("DELETE /webhooks/:webhook"),
  viewer("GET /schedule-times?cron=@daily&timeZone=UTC"),
  viewer("GET /schedules"),
  tester("POST /schedules", (the) => ({ name: "new", libraryId: the.library, cron: "@daily", timeZone: "UTC" })),
  viewer("GET /schedules/:schedule"),
  tester("PATCH /schedules/:schedule", (the) => ({ libraryId: the.library, enabled: false })),
  tester("DELETE /schedules/:schedule"),
];

const BIG_BUTTONS = [
  tester("POST /big-buttons", (the) => ({ libraryId: the.bigButtonLibrary, tags: ["nightly"] })),
  narrowing(viewer("GET /big-buttons?libraryId=:bigButtonLibrary")),
  viewer("GET /big-buttons/:bigButton"),
  viewer("GET /big-buttons/:bigButton/failures"),
  viewer("GET /big-buttons/:bigButton/summary.csv"),
  viewer("GET /big-buttons/:bigButton/junit.xml"),
  viewer("POST /big-buttons/:bigButton/reports"),
  tester("POST /big-buttons/:bigButton/rerun", () => ({})),
  tester("POST /big-buttons/:liveBigButton/pause"),
  tester("POST /big-buttons/:liveBigButton/resume"),
  tester("POST /big-buttons/:liveBigButton/interrupt"),
];

const ENDINGS = [
  runner("POST /runner/leave", () => PROCESS),
  admin("POST /runners/:spareRunner/token"),
  admin("POST /runners/:spareRunner/revoke"),
  admin("DELETE /runners/:spareRunner"),
  tester("DELETE /runs/:run"),
  tester("DELETE /environments/:spareEnvironment"),
  tester("DELETE /variable-sets/:variableSet"),
  tester("DELETE /libraries/:library"),
  tester("DELETE /test-library/:testLibraryFile"),
  tester("DELETE /matrices/:matrix"),
  tester("DELETE /dictionaries/:dictionary"),
  user("POST /auth/change-password", () => ({ currentPassword: "correct horse", newPassword: "correct horse" })),
  user("POST /workspaces/:workspace/leave"),
  user("POST /auth/accept-invitation", (the) => ({ token: the.invitationToken })),
];

export const ROUTE_TABLE = [
  ...ACCOUNTS,
  ...ASSETS,
  ...RESULTS,
  ...STATISTICS,
  ...WORK,
  ...NOTIFICATIONS,
  ...BIG_BUTTONS,
  ...ENDINGS,
];

/** Such as `GET /runs/*`, whichever way its parameters are written. */
export const outlineOf = (request) => request.replace(/\?.*/, "").replace(/:\w+|\{\w+\}/g, "*");

/** The arguments of `Caller.request`, and the names of the things that they hold. */
export function requestOf({ request, body }, things) {
  const used = new Set();
  const the = new Proxy(things, { get: (_, name) => used.add(name) && things[name] });
  const [method, path] = request.replace(/:(\w+)/g, (_, name) => PLAIN_PARAMETERS[name] ?? the[name]).split(" ");
  return { call: [method, path, body?.(the)], used: [...used] };
}
