import { expect, it } from 'vitest';
import { parsePartition } from './partition.ts';

it.each([
  [['dt=2026-12-01', 'Site=A'], { dt: '2026-12-01', site: 'A' }],
  [['dt=2026-12-01/site=a'], { dt: '2026-12-01', site: 'a' }],
  [['path=a/b, c=d'], { path: 'a/b, c=d' }],
  [[], {}],
])('reads --partition %j', (flags, values) => {
  expect(parsePartition(flags)).toEqual(values);
});

it.each([[['dt']], [['dt=']], [['=a']], [['dt=a', 'dt=b']]])('refuses --partition %j', (flags) => {
  expect(() => parsePartition(flags)).toThrow(/--partition/);
});
