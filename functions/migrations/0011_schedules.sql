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
ALTER TABLE "schedules" ADD CONSTRAINT "schedules_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "schedules" ADD CONSTRAINT "schedules_library_id_libraries_id_fk" FOREIGN KEY ("library_id") REFERENCES "public"."libraries"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "schedules" ADD CONSTRAINT "schedules_last_big_button_id_big_buttons_id_fk" FOREIGN KEY ("last_big_button_id") REFERENCES "public"."big_buttons"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "schedules_due" ON "schedules" USING btree ("due_at") WHERE due_at is not null;--> statement-breakpoint
CREATE INDEX "schedules_by_library" ON "schedules" USING btree ("library_id");--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "schedules" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);