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
	"service_states" json,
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
	"sealed_variable_sets" text,
	"cleanup" json NOT NULL,
	"cleanup_job_id" uuid,
	"phase" text DEFAULT 'QUEUED' NOT NULL,
	"waiting_for" text,
	"paused_at" timestamp with time zone,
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
CREATE TABLE "libraries" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"number" integer GENERATED ALWAYS AS IDENTITY (sequence name "libraries_number_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 1 CACHE 1),
	"name" text NOT NULL,
	"latest_version" integer NOT NULL,
	"expires_at" timestamp with time zone,
	CONSTRAINT "libraries_by_number" UNIQUE("workspace_id","number")
);
--> statement-breakpoint
ALTER TABLE "libraries" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "library_scripts" (
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"version_id" uuid NOT NULL,
	"path_hash" text NOT NULL,
	"start" integer NOT NULL,
	"size" integer NOT NULL,
	CONSTRAINT "library_scripts_key" PRIMARY KEY("version_id","path_hash")
);
--> statement-breakpoint
ALTER TABLE "library_scripts" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "library_versions" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"library_id" uuid,
	"version" integer NOT NULL,
	"name" text NOT NULL,
	"csv_name" json NOT NULL,
	"library" json NOT NULL,
	"sealed_secrets" text NOT NULL,
	"pack_id" uuid NOT NULL,
	"dictionaries" json,
	"counts" json NOT NULL,
	"problems" json NOT NULL,
	"errors" integer NOT NULL,
	"created_by" text NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"retired_at" timestamp with time zone,
	CONSTRAINT "library_versions_in_order" UNIQUE("library_id","version")
);
--> statement-breakpoint
ALTER TABLE "library_versions" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "test_library_files" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"name" text NOT NULL,
	"size" integer NOT NULL,
	"object_id" uuid NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "test_library_files_by_name" UNIQUE("workspace_id","name")
);
--> statement-breakpoint
ALTER TABLE "test_library_files" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "deliveries" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"position" bigint GENERATED ALWAYS AS IDENTITY (sequence name "deliveries_position_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"mail_id" uuid,
	"recipient" text,
	"webhook_id" uuid,
	"event" json,
	"state" text DEFAULT 'pending' NOT NULL,
	"due_at" timestamp with time zone DEFAULT now() NOT NULL,
	"claim" uuid,
	"failures" integer DEFAULT 0 NOT NULL,
	"attempts" json DEFAULT '[]'::json NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"finished_at" timestamp with time zone
);
--> statement-breakpoint
ALTER TABLE "deliveries" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "mail_settings" (
	"workspace_id" uuid PRIMARY KEY DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"chosen" json NOT NULL
);
--> statement-breakpoint
ALTER TABLE "mail_settings" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "mails" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"position" bigint GENERATED ALWAYS AS IDENTITY (sequence name "mails_position_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"purpose" text NOT NULL,
	"subject" json NOT NULL,
	"body" json NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
ALTER TABLE "mails" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "webhooks" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"name" text NOT NULL,
	"url" text NOT NULL,
	"events" text[] NOT NULL,
	"skip_big_button_runs" boolean NOT NULL,
	"enabled" boolean NOT NULL,
	"sealed_secret" text NOT NULL,
	"sealed_old_secret" text,
	"old_secret_until" timestamp with time zone,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
ALTER TABLE "webhooks" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "schedules" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"name" text NOT NULL,
	"library_id" uuid,
	"library_name" text NOT NULL,
	"cron" text NOT NULL,
	"time_zone" text NOT NULL,
	"tags" text[] NOT NULL,
	"cleanup" json NOT NULL,
	"due_at" timestamp with time zone,
	"held_until" timestamp with time zone,
	"tries" integer DEFAULT 0 NOT NULL,
	"last_due_at" timestamp with time zone,
	"last_big_button_id" uuid,
	"fault" json,
	"announced_at" timestamp with time zone,
	"created_by" text NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "schedules_by_name" UNIQUE("workspace_id","name")
);
--> statement-breakpoint
ALTER TABLE "schedules" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "matrix_numbers" (
	"number" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "matrix_numbers_number_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 1 CACHE 1),
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"document_id" uuid NOT NULL,
	"version" integer NOT NULL,
	"edits_after" integer
);
--> statement-breakpoint
ALTER TABLE "matrix_numbers" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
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
ALTER TABLE "runs" ADD COLUMN "big_button_id" uuid;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "hold" text;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "sub_folder" text;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "deleted_at" timestamp with time zone;--> statement-breakpoint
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
ALTER TABLE "libraries" ADD CONSTRAINT "libraries_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "library_scripts" ADD CONSTRAINT "library_scripts_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "library_scripts" ADD CONSTRAINT "library_scripts_version_id_library_versions_id_fk" FOREIGN KEY ("version_id") REFERENCES "public"."library_versions"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "library_versions" ADD CONSTRAINT "library_versions_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "library_versions" ADD CONSTRAINT "library_versions_library_id_libraries_id_fk" FOREIGN KEY ("library_id") REFERENCES "public"."libraries"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "library_versions" ADD CONSTRAINT "library_versions_pack_id_objects_id_fk" FOREIGN KEY ("pack_id") REFERENCES "public"."objects"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "test_library_files" ADD CONSTRAINT "test_library_files_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "test_library_files" ADD CONSTRAINT "test_library_files_object_id_objects_id_fk" FOREIGN KEY ("object_id") REFERENCES "public"."objects"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "deliveries" ADD CONSTRAINT "deliveries_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "deliveries" ADD CONSTRAINT "deliveries_mail_id_mails_id_fk" FOREIGN KEY ("mail_id") REFERENCES "public"."mails"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "deliveries" ADD CONSTRAINT "deliveries_webhook_id_webhooks_id_fk" FOREIGN KEY ("webhook_id") REFERENCES "public"."webhooks"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "mail_settings" ADD CONSTRAINT "mail_settings_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "mails" ADD CONSTRAINT "mails_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "webhooks" ADD CONSTRAINT "webhooks_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "schedules" ADD CONSTRAINT "schedules_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "schedules" ADD CONSTRAINT "schedules_library_id_libraries_id_fk" FOREIGN KEY ("library_id") REFERENCES "public"."libraries"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "schedules" ADD CONSTRAINT "schedules_last_big_button_id_big_buttons_id_fk" FOREIGN KEY ("last_big_button_id") REFERENCES "public"."big_buttons"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "matrix_numbers" ADD CONSTRAINT "matrix_numbers_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "matrix_numbers" ADD CONSTRAINT "matrix_numbers_document_id_documents_id_fk" FOREIGN KEY ("document_id") REFERENCES "public"."documents"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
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
CREATE INDEX "big_button_dictionaries_by_object" ON "big_button_dictionaries" USING btree ("object_id");--> statement-breakpoint
CREATE INDEX "big_button_executors_by_runner" ON "big_button_executors" USING btree ("runner_id");--> statement-breakpoint
CREATE INDEX "big_button_executors_at_work" ON "big_button_executors" USING btree ("runner_id") WHERE step <> 'DONE';--> statement-breakpoint
CREATE INDEX "big_button_executors_with_states" ON "big_button_executors" USING btree ("step") WHERE service_states is not null;--> statement-breakpoint
CREATE INDEX "big_button_executors_by_environment" ON "big_button_executors" USING btree ("environment_id");--> statement-breakpoint
CREATE INDEX "big_button_scripts_by_list" ON "big_button_scripts" USING btree ("big_button_id","list_line","line");--> statement-breakpoint
CREATE INDEX "big_buttons_unfinished" ON "big_buttons" USING btree ("workspace_id","number") WHERE finished_at is null;--> statement-breakpoint
CREATE INDEX "big_buttons_by_library_name" ON "big_buttons" USING btree ("workspace_id","library_name","number");--> statement-breakpoint
CREATE INDEX "big_buttons_by_version" ON "big_buttons" USING btree ("library_version_id");--> statement-breakpoint
CREATE UNIQUE INDEX "libraries_by_name" ON "libraries" USING btree ("workspace_id","name") WHERE expires_at is null;--> statement-breakpoint
CREATE INDEX "libraries_expiring" ON "libraries" USING btree ("expires_at") WHERE expires_at is not null;--> statement-breakpoint
CREATE INDEX "library_versions_by_pack" ON "library_versions" USING btree ("pack_id");--> statement-breakpoint
CREATE INDEX "library_versions_retired" ON "library_versions" USING btree ("retired_at") WHERE retired_at is not null;--> statement-breakpoint
CREATE INDEX "test_library_files_by_object" ON "test_library_files" USING btree ("object_id");--> statement-breakpoint
CREATE INDEX "deliveries_due" ON "deliveries" USING btree ("due_at") WHERE state = 'pending';--> statement-breakpoint
CREATE INDEX "deliveries_by_mail" ON "deliveries" USING btree ("mail_id");--> statement-breakpoint
CREATE INDEX "deliveries_by_webhook" ON "deliveries" USING btree ("webhook_id","position");--> statement-breakpoint
CREATE INDEX "deliveries_by_age" ON "deliveries" USING btree ("finished_at");--> statement-breakpoint
CREATE INDEX "mails_in_order" ON "mails" USING btree ("workspace_id","position");--> statement-breakpoint
CREATE INDEX "mails_by_age" ON "mails" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "webhooks_by_workspace" ON "webhooks" USING btree ("workspace_id");--> statement-breakpoint
CREATE INDEX "schedules_due" ON "schedules" USING btree ("due_at") WHERE due_at is not null;--> statement-breakpoint
CREATE INDEX "schedules_by_library" ON "schedules" USING btree ("library_id");--> statement-breakpoint
CREATE INDEX "matrix_numbers_by_document" ON "matrix_numbers" USING btree ("document_id","number");--> statement-breakpoint
CREATE INDEX "bug_results_by_bug" ON "bug_results" USING btree ("workspace_id","bug_key","run_number");--> statement-breakpoint
CREATE INDEX "case_results_by_id" ON "case_results" USING btree ("workspace_id","id_key","run_number","repeat","status","uncounted");--> statement-breakpoint
CREATE INDEX "case_results_by_series" ON "case_results" USING btree ("workspace_id","series_key","run_number","hash","ran_at","status");--> statement-breakpoint
CREATE INDEX "run_results_by_time" ON "run_results" USING btree ("workspace_id","ran_at");--> statement-breakpoint
CREATE INDEX "tags_by_group" ON "tags" USING btree ("group_id");--> statement-breakpoint
CREATE INDEX "verdict_changes_by_series" ON "verdict_changes" USING btree ("workspace_id","series_key","ran_at");--> statement-breakpoint
CREATE INDEX "runs_by_big_button" ON "runs" USING btree ("big_button_id","number") WHERE big_button_id is not null;--> statement-breakpoint
CREATE INDEX "outbox_by_age" ON "outbox" USING btree ("dispatched_at");--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "big_button_dictionaries" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "big_button_executors" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "big_button_lists" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "big_button_scripts" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "big_buttons" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "libraries" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "library_scripts" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "library_versions" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "test_library_files" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "deliveries" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "mail_settings" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "mails" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "webhooks" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "schedules" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "matrix_numbers" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "bug_results" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "case_results" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "case_reviews" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "run_results" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "tag_groups" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "tags" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "verdict_changes" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);