import { expect, it } from 'vitest';
import { suggest } from './suggest.ts';

it.each([
  ['elt', 'etl'],
  ['entry_point', 'entryPoint'],
  ['sensor-stats', 'sensor-status'],
  ['api', undefined],
  ['something-else', undefined],
])('for %s suggests %s', (typed, meant) => {
  expect(suggest(typed, ['etl', 'entryPoint', 'sensor-status', 'sensor-ingest'])).toBe(meant);
});
