-- A `json` column may hold an escaped NUL or half a surrogate pair, and then no operator can read any of it.
CREATE FUNCTION readable_json(stored json) RETURNS jsonb LANGUAGE sql IMMUTABLE AS $$
  SELECT (CASE WHEN strpos(stored::text, '\u') = 0 THEN stored::text
    ELSE regexp_replace(replace(stored::text, '\\', '\u005c'), '\\u(0000|d[89a-f]..)', '\\ufffd', 'gi') END)::jsonb
$$;--> statement-breakpoint
-- A runner's word is not checked beyond what the platform indexes, and no shape of it may keep a run from closing.
CREATE FUNCTION json_list(given jsonb) RETURNS jsonb LANGUAGE sql IMMUTABLE AS $$
  SELECT CASE WHEN jsonb_typeof(given) = 'array' THEN given ELSE '[]' END
$$;--> statement-breakpoint
-- Works out `verdict_changes` again for a matrix's runs from `first_number` on, since runs may end in any order.
-- Plans are kept, and one that was made for an empty table would scan it for ever after.
CREATE FUNCTION find_verdict_changes(workspace uuid, of_matrix text, first_number integer) RETURNS void
LANGUAGE plpgsql SET enable_seqscan = off SET jit = off AS $$
DECLARE
  later integer;
BEGIN
  PERFORM pg_advisory_xact_lock(hashtext(workspace::text), hashtext(of_matrix) & 255);
  FOR later IN SELECT number FROM run_results
    WHERE workspace_id = workspace AND number >= first_number AND matrix = of_matrix
  LOOP
    DELETE FROM verdict_changes WHERE workspace_id = workspace AND run_number = later;
    WITH judged AS MATERIALIZED (
      SELECT c."order", c.ran_at, c.hash, c.series_key, c.status = 'FAILED' AS failed, previous.failed AS failed_before,
        CASE WHEN previous.hash = c.hash THEN previous.failed ELSE (
          SELECT p.status = 'FAILED' FROM case_results p
          WHERE p.workspace_id = workspace AND p.series_key = c.series_key AND p.run_number < later AND p.hash = c.hash
          ORDER BY p.run_number DESC LIMIT 1
        ) END AS failed_with_hash
      FROM case_results c
      LEFT JOIN LATERAL (
        SELECT p.hash, p.status = 'FAILED' AS failed FROM case_results p
        WHERE p.workspace_id = workspace AND p.series_key = c.series_key AND p.run_number < later
        ORDER BY p.run_number DESC LIMIT 1
      ) previous ON true
      WHERE c.workspace_id = workspace AND c.run_number = later AND num_nulls(c.series_key) = 0
    )
    INSERT INTO verdict_changes
      (workspace_id, run_number, "order", ran_at, hash, series_key, failed, from_previous, from_same_hash)
    SELECT workspace, later, "order", ran_at, hash, series_key, failed,
      failed <> coalesce(failed_before, false), failed <> coalesce(failed_with_hash, failed)
    FROM judged WHERE failed <> coalesce(failed_before, false) OR failed <> failed_with_hash;
  END LOOP;
END $$;--> statement-breakpoint
-- Adds a finished run to the statistics.
CREATE FUNCTION record_statistics(finished uuid) RETURNS void
LANGUAGE plpgsql SET enable_seqscan = off SET jit = off AS $$
DECLARE
  run runs;
  began timestamptz;
  causes text[];
BEGIN
  SELECT * INTO STRICT run FROM runs WHERE id = finished;
  IF EXISTS (SELECT FROM run_results WHERE run_id = finished) THEN RETURN; END IF;
  began := coalesce(run.started_at, run.created_at);
  causes := ARRAY(SELECT problem ->> 'message' FROM jsonb_array_elements(json_list(readable_json(run.problems))) problem);

  WITH cases AS MATERIALIZED (
    SELECT "order", hash, status, summary, md5((summary ->> 'type') || ':' || case_id)::uuid AS id_key,
      summary #>> '{failure,reason}' AS reason,
      -- An older runner does not say which use of a repeated id this is.
      greatest(
        substring(summary ->> 'repeat' FROM '^[0-9]{1,9}$')::integer,
        row_number() OVER (PARTITION BY summary ->> 'type', case_id ORDER BY "order") - 1
      ) AS repeat
    FROM (
      SELECT "order", hash, status, case_id, readable_json(summary) AS summary FROM run_cases WHERE run_id = finished OFFSET 0
    ) stored
  ), the_run AS (
    INSERT INTO run_results (workspace_id, number, run_id, ran_at, seconds, passed, conditionally_passed, failed,
      not_run, is_whole, cases_key, outcome, matrix, environment, tags)
    VALUES (run.workspace_id, run.number, run.id, began,
      greatest(extract(epoch FROM run.finished_at - run.started_at), 0),
      run.passed, run.conditionally_passed, run.failed, greatest(run.planned_cases - run.recorded_cases, 0),
      run.status = 'EXECUTED' AND run.recorded_cases >= greatest(run.planned_cases, 1)
        AND coalesce(readable_json(run.options) ->> 'range', '') !~ '\S',
      (SELECT md5(string_agg(id_key::text || repeat, ' ' ORDER BY id_key, repeat))::uuid FROM cases),
      CASE
        WHEN run.status = 'CANCELED' OR (run.status = 'INTERRUPTED' AND run.stop_requested) THEN 'stopped'
        WHEN run.status <> 'EXECUTED' THEN 'broken'
        WHEN run.failed > 0 THEN 'failed'
        WHEN run.recorded_cases < run.planned_cases THEN 'broken'
        WHEN run.passed + run.conditionally_passed > 0 THEN 'passed'
        ELSE 'empty'
      END,
      run.matrix_name, run.environment_name, run.tags)
  ), its_cases AS (
    INSERT INTO case_results (workspace_id, run_number, "order", ran_at, hash, seconds, id_key, repeat, series_key,
      reason_key, uncounted, status)
    SELECT run.workspace_id, run.number, "order", began, hash,
      round(least(greatest((summary ->> 'seconds')::numeric, 0), 1e9), 6), id_key, repeat,
      CASE WHEN run.status <> 'EXECUTED' AND status = 'FAILED' AND reason = ANY (causes) THEN NULL
        ELSE md5(jsonb_build_array(run.matrix_name, run.environment_name, id_key, repeat)::text)::uuid END,
      md5(reason)::uuid, coalesce(summary -> 'uncounted' = 'true', false), status
    FROM cases
  )
  INSERT INTO bug_results (workspace_id, run_number, bug_key, reproduced_in, not_reproduced_in, subject, categories)
  SELECT run.workspace_id, run.number, md5(lower(array_to_string(subject || categories, E'\n')))::uuid,
    coalesce(array_agg(DISTINCT "order") FILTER (WHERE reproduced), '{}'),
    coalesce(array_agg(DISTINCT "order") FILTER (WHERE NOT reproduced), '{}'),
    min(subject), min(categories)
  FROM (
    SELECT "order", bug ->> 'subject' AS subject, coalesce(bug -> 'reproduced' = 'true', false) AS reproduced,
      array_remove(ARRAY(SELECT jsonb_array_elements_text(json_list(bug -> 'categories'))), NULL) AS categories
    FROM cases, jsonb_array_elements(json_list(summary -> 'bugs')) bug
    WHERE jsonb_typeof(bug -> 'subject') = 'string'
  ) bugs
  GROUP BY 3;

  IF run.recorded_cases > 0 THEN PERFORM find_verdict_changes(run.workspace_id, run.matrix_name, run.number); END IF;
END $$;--> statement-breakpoint
INSERT INTO tags (workspace_id, name) SELECT DISTINCT workspace_id, unnest(tags) FROM runs ON CONFLICT DO NOTHING;--> statement-breakpoint
SELECT count(record_statistics(id)) FROM (SELECT id FROM runs WHERE state = 'FINISHED' ORDER BY number) finished;
