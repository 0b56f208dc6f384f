import { expect, it } from 'vitest';
import { formatDollars, pricesFor, workerCostPerHour } from './prices.ts';

const worker = { vcpu: 4, memoryGb: 16, diskGb: 20 };

it('prices a default worker, and about a fifth less on ARM64', () => {
  expect(workerCostPerHour(worker, pricesFor({}))).toBeCloseTo(0.302952, 6);
  expect(workerCostPerHour(worker, pricesFor({}, 'ARM64'))).toBeCloseTo(0.242424, 6);
});

it('bills a standard disk beyond 20 GB, and a shuffle-optimized one whole', () => {
  const prices = { vcpuHour: 0, memoryGbHour: 0, storageGbHour: 1 };
  expect(workerCostPerHour({ ...worker, diskGb: 50 }, prices)).toBe(30);
  expect(workerCostPerHour({ ...worker, diskGb: 50, shuffleOptimized: true }, prices)).toBe(50);
});

it("takes an environment's prices one by one", () => {
  expect(pricesFor({ prices: { vcpuHour: 0.06 } })).toEqual({ ...pricesFor({}), vcpuHour: 0.06 });
});

it('writes dollars no more exactly than an estimate deserves', () => {
  expect([0, 0.001, 0.049, 99.5, 1234.56].map(formatDollars)).toEqual(['$0.00', '<$0.01', '$0.05', '$99.50', '$1,235']);
});
