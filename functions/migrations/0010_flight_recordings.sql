CREATE TABLE "flight_recordings" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"number" integer NOT NULL,
	"format" integer NOT NULL,
	"state" text NOT NULL,
	"runner_id" uuid,
	"runner_name" text NOT NULL,
	"seconds" integer,
	"run_id" uuid,
	"run_number" integer,
	"stop_requested" boolean DEFAULT false NOT NULL,
	"note" text,
	"profile" json,
	"object_id" uuid,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"started_at" timestamp with time zone,
	"finished_at" timestamp with time zone,
	CONSTRAINT "flight_recordings_by_number" UNIQUE("workspace_id","number")
);
--> statement-breakpoint
ALTER TABLE "flight_recordings" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "flight_samples" (
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"recording_id" uuid NOT NULL,
	"position" integer NOT NULL,
	"sample" json NOT NULL,
	CONSTRAINT "flight_samples_recording_id_position_pk" PRIMARY KEY("recording_id","position")
);
--> statement-breakpoint
ALTER TABLE "flight_samples" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
ALTER TABLE "flight_recordings" ADD CONSTRAINT "flight_recordings_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "flight_recordings" ADD CONSTRAINT "flight_recordings_runner_id_runners_id_fk" FOREIGN KEY ("runner_id") REFERENCES "public"."runners"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "flight_recordings" ADD CONSTRAINT "flight_recordings_run_id_runs_id_fk" FOREIGN KEY ("run_id") REFERENCES "public"."runs"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "flight_recordings" ADD CONSTRAINT "flight_recordings_object_id_objects_id_fk" FOREIGN KEY ("object_id") REFERENCES "public"."objects"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "flight_samples" ADD CONSTRAINT "flight_samples_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "flight_samples" ADD CONSTRAINT "flight_samples_recording_id_flight_recordings_id_fk" FOREIGN KEY ("recording_id") REFERENCES "public"."flight_recordings"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE UNIQUE INDEX "flight_recordings_open" ON "flight_recordings" USING btree ("runner_id") WHERE finished_at is null;--> statement-breakpoint
CREATE INDEX "flight_recordings_by_run" ON "flight_recordings" USING btree ("run_id");--> statement-breakpoint
CREATE INDEX "flight_recordings_by_object" ON "flight_recordings" USING btree ("object_id");--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "flight_recordings" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "flight_samples" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);