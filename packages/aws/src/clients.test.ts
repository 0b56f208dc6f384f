import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { DAY_MS, ServiceTime } from '@runyard/core';
import { expect, it, onTestFinished, vi } from 'vitest';
import { clientConfig } from './clients.ts';
import { emrClient } from './engine/client.ts';

it('signs with the time of a service that refuses a skewed signature, and is refused only once', async () => {
  const statuses: number[] = [];
  const server = createServer(({ headers }, reply) => {
    const signed = String(headers['x-amz-date']).replace(/(....)(..)(..)T(..)(..)/, '$1-$2-$3T$4:$5:');
    const now = new Date(Date.now() - DAY_MS);
    const isSkewed = Math.abs(Date.parse(signed) - now.getTime()) > 300_000;
    statuses.push(isSkewed ? 403 : 200);
    const error = isSkewed && { 'x-amzn-errortype': 'InvalidSignatureException' };
    reply.writeHead(isSkewed ? 403 : 200, { date: now.toUTCString(), connection: 'close', ...error }).end('{}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    vi.unstubAllEnvs();
  });
  vi.stubEnv('AWS_ENDPOINT_URL', `http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  vi.stubEnv('AWS_EC2_METADATA_DISABLED', 'true');

  const time = new ServiceTime();
  const config = clientConfig('us-east-1', time);
  config.credentials = { accessKeyId: 'test', secretAccessKey: 'test' };
  await emrClient(config)('ListApplications', {});
  await emrClient(config)('ListApplications', {});
  expect(statuses).toEqual([403, 200, 200]);
  expect(Math.round(time.offsetMs / DAY_MS)).toBe(-1);
});
