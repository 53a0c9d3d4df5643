import { passwordRoutes } from "../accounts/password-routes.ts";
import { accountRoutes } from "../accounts/routes.ts";
import { apiKeyRoutes } from "../api-keys/routes.ts";
import { auditRoutes } from "../audit/routes.ts";
import { demoRoutes } from "../demo/routes.ts";
import { documentRoutes } from "../documents/routes.ts";
import { environmentRoutes } from "../environments/routes.ts";
import { fileRoutes } from "../files/routes.ts";
import { router } from "../http/routing.ts";
import { invitationRoutes } from "../invitations/routes.ts";
import { memberRoutes } from "../members/routes.ts";
import { messageRoutes } from "../messages/routes.ts";
import { quotaRoutes } from "../quotas/routes.ts";
import { reportRoutes } from "../reports/routes.ts";
import { runnerRoutes } from "../runner/routes.ts";
import { runRoutes } from "../runs/routes.ts";
import { settingsRoutes } from "../settings/routes.ts";
import { statusRoutes } from "../status/routes.ts";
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
  .route("/", fileRoutes)
  .route("/matrices", documentRoutes("matrix"))
  .route("/dictionaries", documentRoutes("dictionary"))
  .route("/", environmentRoutes)
  .route("/", runRoutes)
  .route("/", reportRoutes)
  .route("/", messageRoutes)
  .route("/", demoRoutes)
  .route("/runner", runnerRoutes);
