import { SFAPI_PATH } from "@tarpon/shared/contracts";
import { Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import type { ApiEnv } from "../http/routing.ts";
import { guardSize } from "../http/size-guard.ts";
import { guardTime } from "../http/time-guard.ts";
import type { Platform } from "../platform/platform.ts";
import { identifyByKey } from "./access.ts";
import { bigButtonRoutes } from "./big-button-routes.ts";
import { MAX_BODY_BYTES, tooLarge } from "./call.ts";
import { environmentRoutes } from "./environment-routes.ts";
import { learningRoutes } from "./learning-routes.ts";
import { libraryRoutes } from "./library-routes.ts";
import { mailRoutes } from "./mail-routes.ts";
import { matrixRoutes } from "./matrix-routes.ts";
import { answerFailure, Refusal } from "./refusals.ts";
import { runRoutes } from "./run-routes.ts";
import { serverRoutes } from "./server-routes.ts";
import { serviceRoutes } from "./service-routes.ts";
import { statisticsRoutes } from "./statistics-routes.ts";

const SERVED = [
  matrixRoutes,
  runRoutes,
  serviceRoutes,
  environmentRoutes,
  libraryRoutes,
  bigButtonRoutes,
  mailRoutes,
  statisticsRoutes,
  learningRoutes,
  serverRoutes,
];

const UNSERVED = {
  "/scripts/convert": "Tarpon has no matrix converters.",
  "/scripts/reference/*": "The options of a run are in docs/sfapi.md.",
  "/testscriptruns/update/*": "Reports stay on this server, so there is no other instance to record.",
  "/testscriptruns/aggregate": "Use statistics/aggregated_report.",
  "/statistics/set_db_settings": "Statistics are always on, and kept in Tarpon's own database. Leave this call out.",
  "/configuration/*": "Log levels are workspace settings: see /api/v1/settings.",
  "/dictionary/*": "See /api/v1/dictionaries.",
  "/actions/*": "The portal's Help page describes the actions.",
  "/machinelearning/store_training_data": "Mark a run's messages through machinelearning/v2.",
  "/machinelearning/predict_training_data": "Tarpon ranks only the failures of its own runs: see machinelearning/v2.",
  "/machinelearning/predictions_ready": "machinelearning/v2 is always ready. Leave this call out.",
};

const limitBody = bodyLimit({
  maxSize: MAX_BODY_BYTES,
  onError() {
    throw tooLarge();
  },
});

/** Sailfish's REST API, over the operations of our own. */
export function createSfapi(platform: Platform) {
  const app = new Hono<ApiEnv>({ strict: false }).basePath(SFAPI_PATH);
  app.use((c, next) => {
    c.set("platform", platform);
    return next();
  });
  app.use(guardTime, guardSize, identifyByKey, limitBody);
  for (const [path, rootCause] of Object.entries(UNSERVED)) {
    app.all(path, (c) => {
      throw new Refusal(`Tarpon does not serve ${c.req.path}`, { rootCause });
    });
  }
  for (const routes of SERVED) app.route("/", routes);
  app.notFound((c) =>
    answerFailure(new Refusal(`There is no route ${c.req.method} ${c.req.path}.`, { status: 404 }), c),
  );
  app.onError(answerFailure);
  return app;
}
