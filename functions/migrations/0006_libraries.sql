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
ALTER TABLE "libraries" ADD CONSTRAINT "libraries_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "library_scripts" ADD CONSTRAINT "library_scripts_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "library_scripts" ADD CONSTRAINT "library_scripts_version_id_library_versions_id_fk" FOREIGN KEY ("version_id") REFERENCES "public"."library_versions"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "library_versions" ADD CONSTRAINT "library_versions_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "library_versions" ADD CONSTRAINT "library_versions_library_id_libraries_id_fk" FOREIGN KEY ("library_id") REFERENCES "public"."libraries"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "library_versions" ADD CONSTRAINT "library_versions_pack_id_objects_id_fk" FOREIGN KEY ("pack_id") REFERENCES "public"."objects"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "test_library_files" ADD CONSTRAINT "test_library_files_workspace_id_workspaces_id_fk" FOREIGN KEY ("workspace_id") REFERENCES "public"."workspaces"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "test_library_files" ADD CONSTRAINT "test_library_files_object_id_objects_id_fk" FOREIGN KEY ("object_id") REFERENCES "public"."objects"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE UNIQUE INDEX "libraries_by_name" ON "libraries" USING btree ("workspace_id","name") WHERE expires_at is null;--> statement-breakpoint
CREATE INDEX "libraries_expiring" ON "libraries" USING btree ("expires_at") WHERE expires_at is not null;--> statement-breakpoint
CREATE INDEX "library_versions_by_pack" ON "library_versions" USING btree ("pack_id");--> statement-breakpoint
CREATE INDEX "library_versions_retired" ON "library_versions" USING btree ("retired_at") WHERE retired_at is not null;--> statement-breakpoint
CREATE INDEX "test_library_files_by_object" ON "test_library_files" USING btree ("object_id");--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "libraries" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "library_scripts" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "library_versions" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);--> statement-breakpoint
CREATE POLICY "own_rows_only" ON "test_library_files" AS PERMISSIVE FOR ALL TO "tarpon_tenant" USING (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid) WITH CHECK (workspace_id = nullif(current_setting('tarpon.workspace', true), '')::uuid);