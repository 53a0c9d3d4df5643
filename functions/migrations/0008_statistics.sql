CREATE TABLE "bug_results" (
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"run_number" integer NOT NULL,
	"bug_key" uuid NOT NULL,
	"reproduced_in" integer[] NOT NULL,
	"not_reproduced_in" integer[] NOT NULL,
	"subject" text NOT NULL,
	"categories" text[] NOT NULL,
	CONSTRAINT "bug_results_key" PRIMARY KEY("workspace_id","run_number","bug_key")
);
--> statement-breakpoint
ALTER TABLE "bug_results" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "case_results" (
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"run_number" integer NOT NULL,
	"order" integer NOT NULL,
	"ran_at" timestamp with time zone NOT NULL,
	"hash" bigint NOT NULL,
	"seconds" double precision NOT NULL,
	"id_key" uuid NOT NULL,
	"repeat" integer NOT NULL,
	"series_key" uuid,
	"reason_key" uuid,
	"uncounted" boolean NOT NULL,
	"status" text NOT NULL,
	CONSTRAINT "case_results_key" PRIMARY KEY("workspace_id","run_number","order")
);
--> statement-breakpoint
ALTER TABLE "case_results" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "case_reviews" (
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"run_number" integer NOT NULL,
	"order" integer NOT NULL,
	"user_status" text,
	"notes" json NOT NULL,
	"reviewed_by" text NOT NULL,
	"reviewed_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "case_reviews_key" PRIMARY KEY("workspace_id","run_number","order")
);
--> statement-breakpoint
ALTER TABLE "case_reviews" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "run_results" (
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"number" integer NOT NULL,
	"run_id" uuid NOT NULL,
	"ran_at" timestamp with time zone NOT NULL,
	"seconds" double precision NOT NULL,
	"passed" integer NOT NULL,
	"conditionally_passed" integer NOT NULL,
	"failed" integer NOT NULL,
	"not_run" integer NOT NULL,
	"is_whole" boolean NOT NULL,
	"cases_key" uuid,
	"outcome" text NOT NULL,
	"matrix" text NOT NULL,
	"environment" text,
	"tags" text[] NOT NULL,
	CONSTRAINT "run_results_key" PRIMARY KEY("workspace_id","number"),
	CONSTRAINT "run_results_by_run" UNIQUE("run_id")
);
--> statement-breakpoint
ALTER TABLE "run_results" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "tag_groups" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"name" text NOT NULL,
	CONSTRAINT "tag_groups_by_name" UNIQUE("workspace_id","name")
);
--> statement-breakpoint
ALTER TABLE "tag_groups" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "tags" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"name" text NOT NULL,
	"group_id" uuid,
	CONSTRAINT "tags_by_name" UNIQUE("workspace_id","name")
);
--> statement-breakpoint
ALTER TABLE "tags" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "verdict_changes" (
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"run_number" integer NOT NULL,
	"order" integer NOT NULL,
	"ran_at" timestamp with time zone NOT NULL,
	"hash" bigint NOT NULL,
	"series_key" uuid NOT NULL,
	"failed" boolean NOT NULL,
	"from_previous" boolean NOT NULL,
	"from_same_hash" boolean NOT NULL,
	CONSTRAINT "verdict_changes_key" PRIMARY KEY("workspace_id","run_number","order")
);
--> statement-breakpoint
ALTER TABLE "verdict_changes" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
ALTER TABLE "bug_results" ADD CONSTRAINT "bug_results_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "bug_results" ADD CONSTRAINT "bug_results_of_run" FOREIGN KEY ("workspace_id","run_number") REFERENCES "public"."run_results"("workspace_id","number") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "case_results" ADD CONSTRAINT "case_results_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "case_results" ADD CONSTRAINT "case_results_of_run" FOREIGN KEY ("workspace_id","run_number") REFERENCES "public"."run_results"("workspace_id","number") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "case_reviews" ADD CONSTRAINT "case_reviews_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "case_reviews" ADD CONSTRAINT "case_reviews_of_run" FOREIGN KEY ("workspace_id","run_number") REFERENCES "public"."run_results"("workspace_id","number") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "run_results" ADD CONSTRAINT "run_results_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "run_results" ADD CONSTRAINT "run_results_run_id_runs_id_fk" FOREIGN KEY ("run_id") REFERENCES "public"."runs"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "tag_groups" ADD CONSTRAINT "tag_groups_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "tags" ADD CONSTRAINT "tags_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "tags" ADD CONSTRAINT "tags_group_id_tag_groups_id_fk" FOREIGN KEY ("group_id") REFERENCES "public"."tag_groups"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "verdict_changes" ADD CONSTRAINT "verdict_changes_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "verdict_changes" ADD CONSTRAINT "verdict_changes_of_run" FOREIGN KEY ("workspace_id","run_number") REFERENCES "public"."run_results"("workspace_id","number") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "bug_results_by_bug" ON "bug_results" USING btree ("workspace_id","bug_key","run_number");--> statement-breakpoint
CREATE INDEX "case_results_by_id" ON "case_results" USING btree ("workspace_id","id_key","run_number","repeat","status","uncounted");--> statement-breakpoint
CREATE INDEX "case_results_by_series" ON "case_results" USING btree ("workspace_id","series_key","run_number","hash","ran_at","status");--> statement-breakpoint
CREATE INDEX "run_results_by_time" ON "run_results" USING btree ("workspace_id","ran_at");--> statement-breakpoint
CREATE INDEX "tags_by_group" ON "tags" USING btree ("group_id");--> statement-breakpoint
CREATE INDEX "verdict_changes_by_series" ON "verdict_changes" USING btree ("workspace_id","series_key","ran_at");--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "bug_results" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "case_results" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "case_reviews" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "run_results" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "tag_groups" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "tags" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "verdict_changes" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);