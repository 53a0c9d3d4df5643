// Copies migrations/*.sql into a module that a bundler can take along.
import { readFileSync, writeFileSync } from "node:fs";

const read = (name) => readFileSync(new URL(`../migrations/${name}`, import.meta.url), "utf8");

const migrations = JSON.parse(read("meta/_journal.json")).entries.map(({ tag }) => ({
  name: tag,
  statements: read(`${tag}.sql`)
    .split("--> statement-breakpoint")
    .map((statement) => statement.trim()),
}));
writeFileSync(new URL("../src/db/migrations.json", import.meta.url), `${JSON.stringify(migrations, null, 2)}\n`);
