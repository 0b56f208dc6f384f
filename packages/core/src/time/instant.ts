/** A moment, always spelled as `Date.prototype.toISOString` does, so that text order is time order. */
export type Instant = string;

export function instantAt(epochMs: number): Instant {
  return new Date(epochMs).toISOString();
}

export function addMs(instant: Instant, ms: number): Instant {
  return instantAt(Date.parse(instant) + ms);
}

export function msBetween(from: Instant, to: Instant): number {
  return Date.parse(to) - Date.parse(from);
}
