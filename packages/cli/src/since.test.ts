import { expect, it } from 'vitest';
import { parseSince } from './since.ts';

const NOW = '2026-12-10T12:00:00.000Z';

it.each([
  ['7d', '2026-12-03T12:00:00.000Z'],
  ['2026-12-01', '2026-12-01T00:00:00.000Z'],
  ['2026-12-01T09:30', '2026-12-01T09:30:00.000Z'],
])('reads %s as %s', (text, from) => {
  expect(parseSince(text, NOW)).toBe(from);
});

it('refuses anything else, and shows what to write', () => {
  expect(() => parseSince('last week', NOW)).toThrow('--since "last week" is not a duration or a date.');
});
