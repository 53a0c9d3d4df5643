ALTER TABLE "big_button_executors" ADD COLUMN "service_states" json;--> statement-breakpoint
ALTER TABLE "big_buttons" ADD COLUMN "paused_at" timestamp with time zone;--> statement-breakpoint
CREATE INDEX "big_button_executors_with_states" ON "big_button_executors" USING btree ("step") WHERE service_states is not null;