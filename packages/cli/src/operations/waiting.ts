import type { Environment } from '@runyard/catalog';
import { MINUTE_MS, parseDuration, UserError } from '@runyard/core';
import type { Clock, WaitOptions } from '@runyard/reconciler';

/** Time for the last pass, and for a report after it. */
const EXPIRY_MARGIN_MS = 2 * MINUTE_MS;

/** How long to wait. Credentials that were exported cannot be refreshed, so the wait ends before they do. */
export function waitingOf(
  { wait = false, timeout }: { wait: boolean | undefined; timeout: string | undefined },
  { kind }: Pick<Environment, 'kind'>,
  env: NodeJS.ProcessEnv = process.env,
): (context: { ports: { clock: Pick<Clock, 'now'> } }) => WaitOptions {
  const askedMs = timeout === undefined ? undefined : parseDuration(timeout);
  if (timeout !== undefined && askedMs === undefined) {
    throw new UserError(`--timeout "${timeout}" is not a duration.`, { hint: 'Write it as 90s, 30m or 1h30m.' });
  }
  const expiresAtMs = Date.parse(env.AWS_CREDENTIAL_EXPIRATION ?? '');
  if (!wait || kind !== 'aws' || Number.isNaN(expiresAtMs)) return () => ({ wait, timeoutMs: askedMs });
  // They expire by AWS's clock, which is known only once the ports are open.
  return ({ ports: { clock } }) => {
    const leftMs = expiresAtMs - Date.parse(clock.now()) - EXPIRY_MARGIN_MS;
    return { wait, timeoutMs: Math.min(askedMs ?? Infinity, Math.max(0, leftMs)) };
  };
}
