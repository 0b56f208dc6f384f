// The peak of memory is the process's, so these tests need one of their own.
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { read, withLogs } from './logs.ts';

it.each([{}, { tail: 2 }])('reads a line of 1 GB in bounded memory (%o)', async (options) => {
  const member = gzipSync(Buffer.alloc(16 * 1024 ** 2, 'x'));
  const world = await withLogs({
    'SPARK_DRIVER/stdout.gz': Buffer.concat([...Array(64).fill(member), gzipSync('\nend')]),
  });
  const before = process.resourceUsage().maxRSS;
  const { lines } = await read(world, options);
  expect(lines).toEqual([expect.stringMatching(/^x{32768}… \(\d+ more characters\)$/), 'end']);
  expect((process.resourceUsage().maxRSS - before) / 1024).toBeLessThan(500);
});
