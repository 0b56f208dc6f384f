import { addMs, type Instant, parseDuration, parseTime, UserError } from '@runyard/core';

/** The value of `--since`: a duration back from now, or a date or time in UTC. */
export function parseSince(text: string, now: Instant): Instant {
  const ms = parseDuration(text);
  if (ms !== undefined) return addMs(now, -ms);
  if (/^\s*\d{4}-/.test(text)) return parseTime(text, 'UTC').from;
  throw new UserError(`--since "${text}" is not a duration or a date.`, { hint: 'Write 7d, or 2026-12-01.' });
}
