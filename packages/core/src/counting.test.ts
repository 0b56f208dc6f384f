import { expect, it } from 'vitest';
import { counted, formatCount } from './counting.ts';

it('groups the digits of the whole part', () => {
  expect([0, 999, 1000, 1234567, 1234.5678].map(formatCount)).toEqual(['0', '999', '1,000', '1,234,567', '1,234.5678']);
});

it('uses the singular for one only', () => {
  expect([0, 1, 10_000].map((count) => counted(count, 'job'))).toEqual(['0 jobs', '1 job', '10,000 jobs']);
  expect(counted(2, 'retry', 'retries')).toBe('2 retries');
});
