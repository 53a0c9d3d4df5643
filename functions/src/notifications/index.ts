export { releaseDeliveries } from "./deliveries.ts";
export { dispatchNotifications } from "./dispatch.ts";
