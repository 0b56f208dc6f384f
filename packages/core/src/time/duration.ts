export const SECOND_MS = 1000;
export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;

const DURATION = /^(?:(\d{1,5})d\s*)?(?:(\d{1,7})h\s*)?(?:(\d{1,8})m\s*)?(?:(\d{1,10})s)?$/;

/** Milliseconds in text such as `90s`, `1h30m` or `7d`. Only zero may go without a unit. */
export function parseDuration(text: string): number | undefined {
  const parts = parseDaysAndTime(text);
  return parts && parts.days * DAY_MS + parts.ms;
}

/** Keeps the days apart, for arithmetic in which a day is a calendar day and not always 24 hours. */
export function parseDaysAndTime(text: string): { days: number; ms: number } | undefined {
  const trimmed = text.trim();
  if (trimmed === '0') return { days: 0, ms: 0 };
  const match = trimmed === '' ? null : DURATION.exec(trimmed);
  if (!match) return undefined;
  const count = (group: number): number => Number(match[group] ?? 0);
  return { days: count(1), ms: count(2) * HOUR_MS + count(3) * MINUTE_MS + count(4) * SECOND_MS };
}

/** The inverse of `parseDuration`, to the nearest second. */
export function formatDuration(ms: number): string {
  const whole = Math.round(Math.abs(ms) / SECOND_MS) * SECOND_MS;
  if (whole === 0) return '0s';
  const part = (rest: number, unitMs: number, unit: string): string =>
    rest >= unitMs ? `${Math.floor(rest / unitMs)}${unit}` : '';
  return [
    ms < 0 ? '-' : '',
    part(whole, DAY_MS, 'd'),
    part(whole % DAY_MS, HOUR_MS, 'h'),
    part(whole % HOUR_MS, MINUTE_MS, 'm'),
    part(whole % MINUTE_MS, SECOND_MS, 's'),
  ].join('');
}
