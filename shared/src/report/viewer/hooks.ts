import { type RefObject, useEffect, useLayoutEffect, useMemo, useState } from "react";
import type { Records, Section } from "../parts.ts";
import type { RecordFilter, RecordList } from "../record-list.ts";

export function useSize(ref: RefObject<HTMLElement | null>): { width: number; height: number } {
  const [size, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const element = ref.current as HTMLElement;
    const measure = () => setSize({ width: element.clientWidth, height: element.clientHeight });
    const observer = new ResizeObserver(() => requestAnimationFrame(measure));
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, [ref]);
  return size;
}

/** A failure is thrown while rendering, for the error boundary to show. */
function useFailure(): (error: unknown) => void {
  const [failure, setFailure] = useState<{ error: unknown }>();
  if (failure) throw failure.error;
  return useMemo(() => (error) => setFailure({ error }), []);
}

/** The result of a memoised `load`; undefined until it is there, and never that of an earlier `load`. */
export function useLoaded<T>(load: () => Promise<T>): { value: T } | undefined {
  const [loaded, setLoaded] = useState<{ load: unknown; value: T }>();
  const fail = useFailure();
  // Before the paint, so that what is already unpacked shows without a blank frame.
  useLayoutEffect(() => {
    let wanted = true;
    load().then((value) => wanted && setLoaded({ load, value }), fail);
    return () => {
      wanted = false;
    };
  }, [load, fail]);
  return loaded?.load === load ? loaded : undefined;
}

export interface Matches {
  positions: number[];
  /** From 0 to 1. */
  progress: number;
}

const NOTHING_YET: Matches = { positions: [], progress: 0 };

/** Grows while a long list is searched. Undefined without a filter. */
export function useMatches<S extends Section>(
  list: RecordList<S>,
  filter: RecordFilter<Records[S]> | undefined,
): Matches | undefined {
  const [found, setFound] = useState<Matches & { list: unknown; filter: unknown }>();
  const fail = useFailure();
  useEffect(() => {
    if (!filter) return;
    let wanted = true;
    const positions: number[] = [];
    const search = async () => {
      for await (const step of list.scan(filter)) {
        if (!wanted) return;
        for (const position of step.positions) positions.push(position);
        setFound({ list, filter, positions, progress: Math.min(step.progress, 0.99) });
      }
      if (wanted) setFound({ list, filter, positions, progress: 1 });
    };
    search().catch(fail);
    return () => {
      wanted = false;
    };
  }, [list, filter, fail]);
  if (!filter) return undefined;
  return found?.list === list && found.filter === filter ? found : NOTHING_YET;
}
