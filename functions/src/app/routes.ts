import { passwordRoutes } from "../accounts/password-routes.ts";
import { accountRoutes } from "../accounts/routes.ts";
import { markRoutes } from "../analysis/routes.ts";
import { apiKeyRoutes } from "../api-keys/routes.ts";
import { auditRoutes } from "../audit/routes.ts";
import { bigButtonRoutes } from "../big-button/routes.ts";
import { cleanupRoutes } from "../cleanup/routes.ts";
import { coverageRoutes } from "../coverage/routes.ts";
import { demoRoutes } from "../demo/routes.ts";
import { documentRoutes, matrixRenameRoute } from "../documents/routes.ts";
import { environmentRoutes } from "../environments/routes.ts";
import { failureRoutes } from "../failures/routes.ts";
import { fileRoutes } from "../files/routes.ts";
import { flightRoutes } from "../flight/routes.ts";
import { runnerFlightRoutes } from "../flight/runner-routes.ts";
import { router } from "../http/routing.ts";
import { invitationRoutes } from "../invitations/routes.ts";
import { jobRoutes } from "../jobs/routes.ts";
import { libraryRoutes } from "../libraries/routes.ts";
import { logRoutes } from "../logs/routes.ts";
import { memberRoutes } from "../members/routes.ts";
import { messageRoutes } from "../messages/routes.ts";
import { runnerMessageRoutes } from "../messages/runner-routes.ts";
import { notificationRoutes } from "../notifications/routes.ts";
import { pluginRoutes } from "../plugins/routes.ts";
import { quotaRoutes } from "../quotas/routes.ts";
import { recordRoutes } from "../record/routes.ts";
import { reportRoutes } from "../reports/routes.ts";
import { registryRoutes } from "../runner/registry-routes.ts";
import { runnerRoutes } from "../runner/routes.ts";
import { runRoutes } from "../runs/routes.ts";
import { scheduleRoutes } from "../schedules/routes.ts";
import { serviceCommandRoutes } from "../service-commands/routes.ts";
import { settingsRoutes } from "../settings/routes.ts";
import { statisticsRoutes } from "../statistics/routes.ts";
import { statusRoutes } from "../status/routes.ts";
import { tagRoutes } from "../tags/routes.ts";
import { webhookRoutes } from "../webhooks/routes.ts";
import { workspaceRoutes } from "../workspaces/routes.ts";

export const routes = router()
  .route("/", accountRoutes)
  .route("/", passwordRoutes)
  .route("/", workspaceRoutes)
  .route("/", memberRoutes)
  .route("/", invitationRoutes)
  .route("/", statusRoutes)
  .route("/", apiKeyRoutes)
  .route("/", auditRoutes)
  .route("/", quotaRoutes)
  .route("/", settingsRoutes)
  .route("/", notificationRoutes)
  .route("/", webhookRoutes)
  .route("/", scheduleRoutes)
  .route("/", fileRoutes)
  .route("/matrices", documentRoutes("matrix"))
  .route("/", matrixRenameRoute)
  .route("/dictionaries", documentRoutes("dictionary"))
  .route("/", environmentRoutes)
  .route("/", serviceCommandRoutes)
  .route("/", logRoutes)
  .route("/", registryRoutes)
  .route("/", flightRoutes)
  .route("/runner", runnerFlightRoutes)
  .route("/", pluginRoutes)
  .route("/", runRoutes)
  .route("/", libraryRoutes)
  .route("/", bigButtonRoutes)
  .route("/", failureRoutes)
  .route("/", reportRoutes)
  .route("/", markRoutes)
  .route("/", statisticsRoutes)
  .route("/", coverageRoutes)
  .route("/", tagRoutes)
  .route("/", messageRoutes)
  .route("/", recordRoutes)
  .route("/", jobRoutes)
  .route("/", cleanupRoutes)
  .route("/runner", runnerMessageRoutes)
  .route("/", demoRoutes)
  .route("/runner", runnerRoutes);
