import type { Chunks } from '../../bytes/byte-source.js';

const PAUSE_MS = 100;

/** The same blocks, with an empty one wherever the source falls quiet. */
export async function* yieldWhenQuiet(blocks: Chunks): Chunks {
  for (;;) {
    const next = blocks.next();
    let timer: NodeJS.Timeout | undefined;
    const pause = new Promise<undefined>(
      (resolve) => (timer = setTimeout(() => resolve(undefined), PAUSE_MS)),
    );
    const early = await Promise.race([next, pause]).finally(() => clearTimeout(timer));
    if (!early) yield Buffer.alloc(0);
    const { done, value } = await next;
    if (done) return;
    yield value;
  }
}
