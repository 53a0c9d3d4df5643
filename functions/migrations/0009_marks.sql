CREATE TABLE "marks" (
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"position" bigint GENERATED ALWAYS AS IDENTITY (sequence name "marks_position_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"format" integer DEFAULT 1 NOT NULL,
	"run_id" uuid NOT NULL,
	"run_number" integer NOT NULL,
	"matrix_name" text NOT NULL,
	"order" integer NOT NULL,
	"action" integer NOT NULL,
	"row" integer NOT NULL,
	"message_id" bigint NOT NULL,
	"example" json NOT NULL,
	"evidence" json NOT NULL,
	"marked_by" text NOT NULL,
	"marked_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "marks_key" PRIMARY KEY("workspace_id","run_id","order","action")
);
--> statement-breakpoint
ALTER TABLE "marks" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
CREATE TABLE "ranking_models" (
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"model" json,
	"trained_at" timestamp with time zone,
	CONSTRAINT "ranking_models_once" UNIQUE("workspace_id")
);
--> statement-breakpoint
ALTER TABLE "ranking_models" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
ALTER TABLE "marks" ADD CONSTRAINT "marks_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "ranking_models" ADD CONSTRAINT "ranking_models_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "marks_in_order" ON "marks" USING btree ("workspace_id","position");--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "marks" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "ranking_models" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);