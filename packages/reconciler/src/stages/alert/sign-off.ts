import { addMs, type Instant, messageOf, MINUTE_MS } from '@runyard/core';
import type { Change, Means, Stage } from '../../pass/stage.ts';

const HEARTBEAT_MS = 15 * MINUTE_MS;

/** Says that a pass went through: in the ledger, and now and then to a watcher outside, which can never fail it. */
export function signOff(): Stage {
  let beatAt: Instant = '';
  return async ({ ledger, ports: { clock } }, take, earlier) => {
    const { deployment } = ledger.records;
    if (!deployment) return [];
    let record = { ...deployment, lastPassAt: clock.now() };
    for (const result of earlier) if (result.kind === 'checked') record = { ...record, ...result.turns };
    await take({ record: (writable) => writable.saveDeployment(record) });
    if (clock.now() < beatAt) return [];
    beatAt = addMs(clock.now(), HEARTBEAT_MS);
    return take({ act: beat });
  };
}

async function beat({ ports }: Means): Promise<Change> {
  try {
    await ports.heartbeat?.();
    return {};
  } catch (error) {
    return { news: { [`heartbeat ${ports.clock.now()}`]: { kind: 'warning', message: messageOf(error) } } };
  }
}
