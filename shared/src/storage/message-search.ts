import { lookAhead } from "./look-ahead.ts";
import { type ScanRequest, type ScanStep, type StreamExtent, StreamScanner } from "./stream-scan.ts";

const STREAMS_AHEAD = 8;

interface Source<Stream> {
  step: ScanStep<Stream>;
  advance(): Promise<IteratorResult<ScanStep<Stream>>>;
}

/**
 * Scans many streams as one, in the order of places. A scan from any step's place goes on with that step.
 * `streams` come by `firstAt`, or newest first by `lastAt`, then by `position` in the same direction.
 */
export async function* searchStreams<Stream extends StreamExtent>(
  request: ScanRequest,
  streams: AsyncIterable<Stream> | Iterable<Stream>,
): AsyncGenerator<ScanStep<Stream>> {
  const scanner = new StreamScanner(request);
  const unopened = lookAhead(streams, STREAMS_AHEAD, async (stream) => {
    const steps = scanner.scan(stream);
    return { steps, first: await steps.next() };
  });

  /** A stream that has not begun stands at its start. */
  async function nextStream(): Promise<Source<Stream> | undefined> {
    const { done, value } = await unopened.next();
    if (done) return undefined;
    const [stream, opening] = value;
    const source: Source<Stream> = {
      step: { place: scanner.startOf(stream), stream },
      async advance() {
        const { steps, first } = await (opening as NonNullable<typeof opening>);
        source.advance = () => steps.next();
        return first;
      },
    };
    return source;
  }

  let newcomer = await nextStream();
  // Only streams that overlap in time are here together, so there are few.
  const sources = new Set(newcomer && [newcomer]);
  for (;;) {
    let first: Source<Stream> | undefined;
    for (const source of sources)
      if (!first || scanner.compare(source.step.place, first.step.place) < 0) first = source;
    if (!first) return;
    yield first.step;
    if (first === newcomer) {
      newcomer = await nextStream();
      if (newcomer) sources.add(newcomer);
    }
    const { done, value } = await first.advance();
    if (done) sources.delete(first);
    else first.step = value;
  }
}
