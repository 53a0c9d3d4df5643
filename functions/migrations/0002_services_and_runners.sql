CREATE TABLE "variable_sets" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"name" text NOT NULL,
	"sealed_variables" text NOT NULL,
	"secret_names" json NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "variable_sets_by_name" UNIQUE("workspace_id","name")
);
--> statement-breakpoint
ALTER TABLE "variable_sets" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "runner_logs" (
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"position" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "runner_logs_position_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"at" timestamp with time zone NOT NULL,
	"level" text NOT NULL,
	"message" text NOT NULL,
	"runner_id" uuid NOT NULL
);
--> statement-breakpoint
ALTER TABLE "runner_logs" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "service_commands" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"position" bigint GENERATED ALWAYS AS IDENTITY (sequence name "service_commands_position_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"environment_id" uuid NOT NULL,
	"runner_id" uuid NOT NULL,
	"action" text NOT NULL,
	"services" json NOT NULL,
	"change" json DEFAULT '{}'::json NOT NULL,
	"lease_hash" text,
	"failures" json DEFAULT '[]'::json NOT NULL,
	"sessions" json DEFAULT '[]'::json NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"finished_at" timestamp with time zone
);
--> statement-breakpoint
ALTER TABLE "service_commands" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "service_events" (
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"position" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "service_events_position_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"at" timestamp with time zone NOT NULL,
	"level" text NOT NULL,
	"message" text NOT NULL,
	"environment_id" uuid NOT NULL,
	"service" text NOT NULL,
	"type" text NOT NULL
);
--> statement-breakpoint
ALTER TABLE "service_events" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "service_logs" (
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"position" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "service_logs_position_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"at" timestamp with time zone NOT NULL,
	"level" text NOT NULL,
	"message" text NOT NULL,
	"environment_id" uuid NOT NULL,
	"service" text NOT NULL
);
--> statement-breakpoint
ALTER TABLE "service_logs" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
ALTER TABLE "runs" DROP CONSTRAINT "runs_runner_id_runners_id_fk";
--> statement-breakpoint
ALTER TABLE "runs" ALTER COLUMN "runner_id" DROP NOT NULL;--> statement-breakpoint
ALTER TABLE "environments" ADD COLUMN "variable_set_id" uuid;--> statement-breakpoint
ALTER TABLE "environments" ADD COLUMN "runner_id" uuid;--> statement-breakpoint
ALTER TABLE "services" ADD COLUMN "state_id" uuid DEFAULT gen_random_uuid() NOT NULL;--> statement-breakpoint
ALTER TABLE "services" ADD COLUMN "log_level" text;--> statement-breakpoint
ALTER TABLE "services" ADD COLUMN "keep_up" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "services" ADD COLUMN "status" text DEFAULT 'CREATED' NOT NULL;--> statement-breakpoint
ALTER TABLE "services" ADD COLUMN "status_message" text DEFAULT '' NOT NULL;--> statement-breakpoint
ALTER TABLE "services" ADD COLUMN "sessions" json DEFAULT '[]'::json NOT NULL;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "request_hash" text;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "started_by" text DEFAULT '' NOT NULL;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "rerun_of" uuid;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "tags" text[] DEFAULT '{}' NOT NULL;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "autostart" boolean DEFAULT true NOT NULL;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "has_own_dictionaries" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "locks" json;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "setup_hash" text DEFAULT '' NOT NULL;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "runner_name" text DEFAULT 'hosted' NOT NULL;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "command" text;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "given_commands" integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "obeyed_commands" integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "pause" json;--> statement-breakpoint
ALTER TABLE "runners" ADD COLUMN "process_id" uuid;--> statement-breakpoint
ALTER TABLE "runners" ADD COLUMN "version" text;--> statement-breakpoint
ALTER TABLE "runners" ADD COLUMN "last_report" integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "runners" ADD COLUMN "starting_since" timestamp with time zone;--> statement-breakpoint
ALTER TABLE "runners" ADD COLUMN "failed_starts" integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "runners" ADD COLUMN "fault" text;--> statement-breakpoint
ALTER TABLE "variable_sets" ADD CONSTRAINT "variable_sets_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "runner_logs" ADD CONSTRAINT "runner_logs_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "runner_logs" ADD CONSTRAINT "runner_logs_runner_id_runners_id_fk" FOREIGN KEY ("runner_id") REFERENCES "public"."runners"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "service_commands" ADD CONSTRAINT "service_commands_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "service_commands" ADD CONSTRAINT "service_commands_environment_id_environments_id_fk" FOREIGN KEY ("environment_id") REFERENCES "public"."environments"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "service_commands" ADD CONSTRAINT "service_commands_runner_id_runners_id_fk" FOREIGN KEY ("runner_id") REFERENCES "public"."runners"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "service_events" ADD CONSTRAINT "service_events_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "service_events" ADD CONSTRAINT "service_events_environment_id_environments_id_fk" FOREIGN KEY ("environment_id") REFERENCES "public"."environments"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "service_logs" ADD CONSTRAINT "service_logs_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "service_logs" ADD CONSTRAINT "service_logs_environment_id_environments_id_fk" FOREIGN KEY ("environment_id") REFERENCES "public"."environments"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "runner_logs_by_runner" ON "runner_logs" USING btree ("runner_id","position");--> statement-breakpoint
CREATE INDEX "service_commands_unfinished" ON "service_commands" USING btree ("runner_id","position") WHERE finished_at is null;--> statement-breakpoint
CREATE INDEX "service_commands_by_age" ON "service_commands" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "service_events_by_environment" ON "service_events" USING btree ("environment_id","position");--> statement-breakpoint
CREATE INDEX "service_events_by_service" ON "service_events" USING btree ("environment_id","service","position");--> statement-breakpoint
CREATE INDEX "service_events_by_age" ON "service_events" USING btree ("workspace_id","at");--> statement-breakpoint
CREATE INDEX "service_logs_by_service" ON "service_logs" USING btree ("environment_id","service","position");--> statement-breakpoint
CREATE INDEX "service_logs_by_age" ON "service_logs" USING btree ("workspace_id","at");--> statement-breakpoint
ALTER TABLE "environments" ADD CONSTRAINT "environments_variable_set_id_variable_sets_id_fk" FOREIGN KEY ("variable_set_id") REFERENCES "public"."variable_sets"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "environments" ADD CONSTRAINT "environments_runner_id_runners_id_fk" FOREIGN KEY ("runner_id") REFERENCES "public"."runners"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "runs" ADD CONSTRAINT "runs_runner_id_runners_id_fk" FOREIGN KEY ("runner_id") REFERENCES "public"."runners"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "variable_sets" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "runner_logs" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "service_commands" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "service_events" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "service_logs" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);