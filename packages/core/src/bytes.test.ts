import { expect, it } from 'vitest';
import { formatBytes } from './bytes.ts';

it('gives a size in the largest unit that it fills', () => {
  expect([0, 1023, 1536, 340 * 2 ** 20, 2 ** 60].map(formatBytes)).toEqual([
    '0 B',
    '1023 B',
    '1.5 KB',
    '340 MB',
    '1024 PB',
  ]);
});
