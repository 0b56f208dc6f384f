import { jobNamed } from '@runyard/catalog';
import { GB, MB } from '@runyard/core';
import { aCatalog } from '@runyard/testkit';
import { expect, it } from 'vitest';
import { fileSize } from './code.ts';

it.each([
  [{ files: 2, bytes: 4 * GB, folders: 1 }, 'large-files', 'repartition(32)'],
  [{ files: 200, bytes: 256 * MB, folders: 1 }, 'small-files', 'coalesce(2)'],
  [{ files: 200, bytes: 256 * MB, folders: 10 }, 'small-files', 'the partitionBy columns'],
])('advises on the write %o', (write, rule, call) => {
  expect(adviceOn(write)).toMatchObject({ rule, advice: expect.stringContaining(call) });
});

it.each([
  { files: 32, bytes: 4 * GB, folders: 1 },
  { files: 200, bytes: MB, folders: 200 },
])('has nothing against the write %o', (write) => {
  expect(adviceOn(write)).toBeUndefined();
});

function adviceOn(write) {
  const catalog = aCatalog();
  const job = jobNamed(catalog, 'sensor-status');
  return fileSize({ writes: [write] } as never, { catalog, job, application: 'etl', conf: {} });
}
