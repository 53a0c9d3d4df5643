CREATE TABLE "coverage_outlines" (
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"hash" text NOT NULL,
	"format" integer NOT NULL,
	"outline" json NOT NULL,
	CONSTRAINT "coverage_outlines_key" PRIMARY KEY("workspace_id","hash")
);
--> statement-breakpoint
ALTER TABLE "coverage_outlines" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "run_coverage" (
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"run_id" uuid PRIMARY KEY NOT NULL,
	"tally" json,
	"size" integer NOT NULL,
	"outlines" json NOT NULL
);
--> statement-breakpoint
ALTER TABLE "run_coverage" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
ALTER TABLE "coverage_outlines" ADD CONSTRAINT "coverage_outlines_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "run_coverage" ADD CONSTRAINT "run_coverage_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "run_coverage" ADD CONSTRAINT "run_coverage_run_id_runs_id_fk" FOREIGN KEY ("run_id") REFERENCES "public"."runs"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "coverage_outlines" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "run_coverage" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);