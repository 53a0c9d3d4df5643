export { workOnJobs } from "./worker.ts";
