CREATE TABLE "matrix_numbers" (
	"number" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "matrix_numbers_number_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 1 CACHE 1),
	"workspace_id" uuid DEFAULT nullif(current_setting('tarpon.workspace', true), '')::uuid NOT NULL,
	"document_id" uuid NOT NULL,
	"version" integer NOT NULL,
	"edits_after" integer
);
--> statement-breakpoint
ALTER TABLE "matrix_numbers" ENABLE ROW LEVEL SECURITY;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "hold" text;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "sub_folder" text;--> statement-breakpoint
ALTER TABLE "runs" ADD COLUMN "deleted_at" timestamp with time zone;--> statement-breakpoint
ALTER TABLE "matrix_numbers" ADD CONSTRAINT "matrix_numbers_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "matrix_numbers" ADD CONSTRAINT "matrix_numbers_document_id_documents_id_fk" FOREIGN KEY ("document_id") REFERENCES "public"."documents"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "matrix_numbers_by_document" ON "matrix_numbers" USING btree ("document_id","number");--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "matrix_numbers" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);