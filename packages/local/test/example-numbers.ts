import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY_ROOT } from '@runyard/testkit';
import { expect } from 'vitest';

type Row = Record<string, any>;

export const SAMPLE = join(REPOSITORY_ROOT, 'jobs/sample/readings/readings.csv');

const mean = (numbers: number[]) => numbers.reduce((sum, number) => sum + number) / numbers.length;
const keyOf = (device: string, time: string | Date) => `${device} ${new Date(time).toISOString()}`;

/** Checks the example's three tables against the same sums, worked out here from its CSV. */
export function expectExampleNumbers(tables: { readings: Row[]; status: Row[]; averages: Row[] }): void {
  const [, ...lines] = readFileSync(SAMPLE, 'utf8').trim().split(/\r?\n/);
  const source = lines
    .map((line) => line.split(',') as [string, string, string, string, string])
    .map(([device, time, temperature, humidity, status]) => ({
      ...{ key: keyOf(device, time), device, status },
      ...{ temperature: Number(temperature), humidity: Number(humidity) },
    }))
    .sort((a, b) => (a.key < b.key ? -1 : 1));
  expect(source).toHaveLength(10_000);

  expect(
    tables.readings.map((r) => [keyOf(r.device_id, r.timestamp), r.temperature, r.humidity, r.status].join()).sort(),
  ).toEqual(source.map((r) => [r.key, r.temperature, r.humidity, r.status].join()));

  expect(tables.status.map((row) => row.status).sort()).toEqual(['critical', 'normal', 'warning']);
  for (const row of tables.status) {
    const group = source.filter(({ status }) => status === row.status);
    expect(Number(row.readings)).toBe(group.length);
    expect(row.avg_temperature).toBeCloseTo(mean(group.map((r) => r.temperature)), 2);
    expect(row.avg_humidity).toBeCloseTo(mean(group.map((r) => r.humidity)), 2);
  }

  const averages = new Map(tables.averages.map((r) => [keyOf(r.device_id, r.timestamp), r.moving_avg_temperature]));
  const wrong = source.filter(({ key, device }, at) => {
    const window = source.slice(Math.max(0, at - 5), at + 1).filter((row) => row.device === device);
    return !(Math.abs(averages.get(key) - mean(window.map((r) => r.temperature))) <= 0.000501);
  });
  expect(tables.averages).toHaveLength(10_000);
  expect(wrong).toEqual([]);
}
