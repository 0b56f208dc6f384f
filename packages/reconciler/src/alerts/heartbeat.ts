import { addMs, type Instant, messageOf, MINUTE_MS } from '@runyard/core';
import type { Session } from '../passes/session.ts';

const INTERVAL_MS = 15 * MINUTE_MS;

/** A function to call after each pass. It beats at the first and now and then after that, and never fails a pass. */
export function heartbeatOf(session: Session): () => Promise<void> {
  let dueAt: Instant | undefined;
  return async () => {
    if (dueAt !== undefined && session.now() < dueAt) return;
    dueAt = addMs(session.now(), INTERVAL_MS);
    await session.ports.heartbeat?.().catch((error: unknown) => {
      session.emit({ kind: 'warning', message: messageOf(error) });
    });
  };
}
