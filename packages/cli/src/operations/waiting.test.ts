import { expect, it } from 'vitest';
import { waitingOf } from './waiting.ts';

const ports = { clock: { now: () => '2026-12-01T00:00:00.000Z' } };

it.each([
  ['aws', undefined, undefined, undefined],
  ['aws', '10m', '2026-12-01T01:00:00Z', 10],
  ['aws', '2h', '2026-12-01T01:00:00Z', 58],
  ['aws', undefined, '2026-12-01T09:30:00+09:00', 28],
  ['aws', undefined, '2026-12-01T00:01:00Z', 0],
  ['aws', undefined, '', undefined],
  ['local', undefined, '2026-11-01T00:00:00Z', undefined],
] as const)('in %s with --timeout %s and credentials until %s, waits %s minutes', (kind, timeout, expiry, minutes) => {
  const { timeoutMs } = waitingOf({ wait: true, timeout }, { kind }, { AWS_CREDENTIAL_EXPIRATION: expiry })({ ports });
  expect(timeoutMs).toBe(minutes === undefined ? undefined : minutes * 60_000);
});
