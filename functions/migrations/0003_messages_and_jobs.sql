CREATE TABLE "jobs" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"position" bigint GENERATED ALWAYS AS IDENTITY (sequence name "jobs_position_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"kind" text NOT NULL,
	"description" json NOT NULL,
	"request" json NOT NULL,
	"is_routine" boolean DEFAULT false NOT NULL,
	"state" text DEFAULT 'QUEUED' NOT NULL,
	"due_at" timestamp with time zone DEFAULT now() NOT NULL,
	"claim" uuid,
	"failures" integer DEFAULT 0 NOT NULL,
	"counts" json DEFAULT '{}'::json NOT NULL,
	"notes" json DEFAULT '[]'::json NOT NULL,
	"error" json,
	"object_id" uuid,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"finished_at" timestamp with time zone
);
--> statement-breakpoint
ALTER TABLE "jobs" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
ALTER TABLE "message_streams" ADD COLUMN "runner_id" uuid;--> statement-breakpoint
ALTER TABLE "message_streams" ADD COLUMN "revision" integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "message_streams" ADD COLUMN "first_at" bigint;--> statement-breakpoint
ALTER TABLE "message_streams" ADD COLUMN "last_at" bigint;--> statement-breakpoint
ALTER TABLE "message_streams" ADD COLUMN "gaps" json DEFAULT '[]'::json NOT NULL;--> statement-breakpoint
ALTER TABLE "message_streams" ADD COLUMN "clock_lead" bigint;--> statement-breakpoint
ALTER TABLE "message_streams" ADD COLUMN "sealed" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "message_streams" ADD COLUMN "salvaged" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "message_streams" ADD COLUMN "first_chunk" integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "message_streams" ADD COLUMN "cleaned_before" bigint DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "report_removed_at" timestamp with time zone;--> statement-breakpoint
ALTER TABLE "jobs" ADD CONSTRAINT "jobs_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "jobs" ADD CONSTRAINT "jobs_object_id_objects_id_fk" FOREIGN KEY ("object_id") REFERENCES "public"."objects"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "jobs_in_order" ON "jobs" USING btree ("workspace_id","position");--> statement-breakpoint
CREATE INDEX "jobs_due" ON "jobs" USING btree ("due_at") WHERE finished_at is null;--> statement-breakpoint
CREATE INDEX "jobs_by_age" ON "jobs" USING btree ("finished_at");--> statement-breakpoint
CREATE INDEX "jobs_by_object" ON "jobs" USING btree ("object_id");--> statement-breakpoint
CREATE INDEX "message_streams_by_start" ON "message_streams" USING btree ("workspace_id","first_at","position");--> statement-breakpoint
CREATE INDEX "message_streams_by_end" ON "message_streams" USING btree ("workspace_id","last_at","position");--> statement-breakpoint
CREATE INDEX "message_streams_in_order" ON "message_streams" USING btree ("workspace_id","position");--> statement-breakpoint
CREATE INDEX "message_streams_incomplete" ON "message_streams" USING btree ("workspace_id","position") WHERE not complete;--> statement-breakpoint
CREATE INDEX "message_streams_unsalvaged" ON "message_streams" USING btree ("closed_at") WHERE not sealed and not salvaged;--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "jobs" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);