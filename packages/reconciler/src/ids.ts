import { addMs, type Instant, instantAt, MINUTE_MS } from '@runyard/core';
import type { Ports } from './ports/index.ts';

const ID = /^(\d{4})(\d\d)(\d\d)-(\d\d)(\d\d)(\d\d)-(\d{3})[0-9a-z]+$/;

/**
 * An id such as `20261201-023000-125k3x9qa`. It sorts by time, and after `previous` even if this host's clock is
 * behind. Its random part keeps a lost ledger from leading to a location that was used before (P2).
 */
export function newId({ clock, host }: Pick<Ports, 'clock' | 'host'>, previous?: string): string {
  const floor = previous === undefined ? undefined : timeOfId(previous);
  const time = instantAt(Math.max(Date.parse(clock.now()), floor === undefined ? 0 : Date.parse(floor) + 1));
  return `${time.replace(/[-:Z]/g, '').replace(/[T.]/g, '-')}${host.randomText(6)}`;
}

/** Whether a time that a host has put on something past lies after `now`, by more than sound clocks differ. */
export function isAhead(at: Instant | undefined, now: Instant): boolean {
  return at !== undefined && at > now && at > addMs(now, MINUTE_MS);
}

/** When an attempt or a move was given its id. */
export function timeOfId(id: string): Instant | undefined {
  return ID.test(id) ? id.replace(ID, '$1-$2-$3T$4:$5:$6.$7Z') : undefined;
}

/** The last of some ids, or of some times. */
export function latestOf(texts: Iterable<string | undefined>): string | undefined {
  let latest: string | undefined;
  for (const text of texts) if (text !== undefined && text > (latest ?? '')) latest = text;
  return latest;
}
