import type { Conversation, Link } from "../../transport/index.ts";

const SLICES_PER_SECOND = 10;

/** Lets a conversation have so many bytes a second, and leaves the rest unread, so that the sender feels it. */
export function throttled(
  link: Link,
  bytesPerSecond: number,
  conversation: Conversation,
): Conversation & { readonly held: Buffer } {
  const sliceBytes = Math.ceil(bytesPerSecond / SLICES_PER_SECOND);
  let held: Buffer = Buffer.alloc(0);
  const release = () => {
    if (!held.length) return link.resume();
    const slice = held.subarray(0, sliceBytes);
    held = held.subarray(slice.length);
    conversation.data(slice);
    link.after((slice.length / bytesPerSecond) * 1000, release);
  };
  return {
    get held() {
      return held;
    },
    data(chunk) {
      link.pause();
      held = chunk;
      release();
    },
    closed(reason) {
      if (held.length) conversation.data(held);
      conversation.closed(reason);
    },
  };
}
