CREATE TABLE "big_button_dictionaries" (
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"big_button_id" uuid NOT NULL,
	"position" integer NOT NULL,
	"object_id" uuid NOT NULL,
	"name" text,
	CONSTRAINT "big_button_dictionaries_key" PRIMARY KEY("big_button_id","position")
);
--> statement-breakpoint
ALTER TABLE "big_button_dictionaries" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "big_button_executors" (
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"big_button_id" uuid NOT NULL,
	"line" integer NOT NULL,
	"name" text NOT NULL,
	"step" text DEFAULT 'INACTIVE' NOT NULL,
	"runner_id" uuid,
	"process_id" uuid,
	"environment_id" uuid,
	"command_id" uuid,
	"list_line" integer,
	"troubled_since" timestamp with time zone,
	"losses" integer DEFAULT 0 NOT NULL,
	"fault" text,
	"is_cut_off" boolean DEFAULT false NOT NULL,
	CONSTRAINT "big_button_executors_key" PRIMARY KEY("big_button_id","line")
);
--> statement-breakpoint
ALTER TABLE "big_button_executors" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "big_button_lists" (
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"big_button_id" uuid NOT NULL,
	"line" integer NOT NULL,
	"name" json NOT NULL,
	"state" text NOT NULL,
	"pinned_to" text,
	"priority" double precision NOT NULL,
	"expected_seconds" double precision,
	"tried_by" json DEFAULT '[]'::json NOT NULL,
	"fault" text,
	"executor" text,
	"finished_at" timestamp with time zone,
	CONSTRAINT "big_button_lists_key" PRIMARY KEY("big_button_id","line")
);
--> statement-breakpoint
ALTER TABLE "big_button_lists" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "big_button_scripts" (
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"big_button_id" uuid NOT NULL,
	"line" integer NOT NULL,
	"list_line" integer NOT NULL,
	"name" json NOT NULL,
	"history_key" text,
	"earlier_run_id" uuid,
	"status" text,
	"cause" text,
	"executor" text,
	"run_id" uuid,
	"run_number" integer,
	"planned_cases" integer DEFAULT 0 NOT NULL,
	"passed" integer DEFAULT 0 NOT NULL,
	"conditionally_passed" integer DEFAULT 0 NOT NULL,
	"failed" integer DEFAULT 0 NOT NULL,
	"seconds" double precision,
	CONSTRAINT "big_button_scripts_key" PRIMARY KEY("big_button_id","line")
);
--> statement-breakpoint
ALTER TABLE "big_button_scripts" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "big_buttons" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"number" integer NOT NULL,
	"idempotency_key" text,
	"request_hash" text,
	"library_id" uuid NOT NULL,
	"library_name" text NOT NULL,
	"library_version_id" uuid,
	"started_by" text NOT NULL,
	"rerun_of" uuid,
	"tags" text[] NOT NULL,
	"placeholders" json NOT NULL,
	"reports_folder" json NOT NULL,
	"options" json NOT NULL,
	"cleanup" json NOT NULL,
	"cleanup_job_id" uuid,
	"phase" text DEFAULT 'QUEUED' NOT NULL,
	"waiting_for" text,
	"paused" boolean DEFAULT false NOT NULL,
	"interrupted" boolean DEFAULT false NOT NULL,
	"error" text,
	"outcome" text,
	"warnings" json NOT NULL,
	"scripts" integer NOT NULL,
	"ended_scripts" integer DEFAULT 0 NOT NULL,
	"passed_scripts" integer DEFAULT 0 NOT NULL,
	"passed" integer DEFAULT 0 NOT NULL,
	"conditionally_passed" integer DEFAULT 0 NOT NULL,
	"failed" integer DEFAULT 0 NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"started_at" timestamp with time zone,
	"finished_at" timestamp with time zone,
	CONSTRAINT "big_buttons_by_number" UNIQUE("workspace_id","number"),
	CONSTRAINT "big_buttons_by_idempotency_key" UNIQUE("workspace_id","idempotency_key")
);
--> statement-breakpoint
ALTER TABLE "big_buttons" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "big_button_id" uuid;--> statement-breakpoint
ALTER TABLE "runners" ADD COLUMN "is_temporary" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "big_button_dictionaries" ADD CONSTRAINT "big_button_dictionaries_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "big_button_dictionaries" ADD CONSTRAINT "big_button_dictionaries_big_button_id_big_buttons_id_fk" FOREIGN KEY ("big_button_id") REFERENCES "public"."big_buttons"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "big_button_dictionaries" ADD CONSTRAINT "big_button_dictionaries_object_id_objects_id_fk" FOREIGN KEY ("object_id") REFERENCES "public"."objects"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "big_button_executors" ADD CONSTRAINT "big_button_executors_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "big_button_executors" ADD CONSTRAINT "big_button_executors_big_button_id_big_buttons_id_fk" FOREIGN KEY ("big_button_id") REFERENCES "public"."big_buttons"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "big_button_executors" ADD CONSTRAINT "big_button_executors_runner_id_runners_id_fk" FOREIGN KEY ("runner_id") REFERENCES "public"."runners"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "big_button_executors" ADD CONSTRAINT "big_button_executors_environment_id_environments_id_fk" FOREIGN KEY ("environment_id") REFERENCES "public"."environments"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "big_button_lists" ADD CONSTRAINT "big_button_lists_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "big_button_lists" ADD CONSTRAINT "big_button_lists_big_button_id_big_buttons_id_fk" FOREIGN KEY ("big_button_id") REFERENCES "public"."big_buttons"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "big_button_scripts" ADD CONSTRAINT "big_button_scripts_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "big_button_scripts" ADD CONSTRAINT "big_button_scripts_big_button_id_big_buttons_id_fk" FOREIGN KEY ("big_button_id") REFERENCES "public"."big_buttons"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "big_buttons" ADD CONSTRAINT "big_buttons_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "big_buttons" ADD CONSTRAINT "big_buttons_library_version_id_library_versions_id_fk" FOREIGN KEY ("library_version_id") REFERENCES "public"."library_versions"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "big_button_dictionaries_by_object" ON "big_button_dictionaries" USING btree ("object_id");--> statement-breakpoint
CREATE INDEX "big_button_executors_by_runner" ON "big_button_executors" USING btree ("runner_id");--> statement-breakpoint
CREATE INDEX "big_button_executors_at_work" ON "big_button_executors" USING btree ("runner_id") WHERE step <> 'DONE';--> statement-breakpoint
CREATE INDEX "big_button_executors_by_environment" ON "big_button_executors" USING btree ("environment_id");--> statement-breakpoint
CREATE INDEX "big_button_scripts_by_list" ON "big_button_scripts" USING btree ("big_button_id","list_line","line");--> statement-breakpoint
CREATE INDEX "big_buttons_unfinished" ON "big_buttons" USING btree ("workspace_id","number") WHERE finished_at is null;--> statement-breakpoint
CREATE INDEX "big_buttons_by_library_name" ON "big_buttons" USING btree ("workspace_id","library_name","number");--> statement-breakpoint
CREATE INDEX "big_buttons_by_version" ON "big_buttons" USING btree ("library_version_id");--> statement-breakpoint
CREATE INDEX "runs_by_big_button" ON "runs" USING btree ("big_button_id","number") WHERE big_button_id is not null;--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "big_button_dictionaries" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "big_button_executors" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "big_button_lists" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "big_button_scripts" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "big_buttons" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);