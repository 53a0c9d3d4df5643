export { DRIZZLE_OPTIONS, inWorkspace, type Sql } from "./database.ts";
export { migrate } from "./migrate.ts";
