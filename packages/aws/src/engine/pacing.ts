import pRetry from 'p-retry';
import { isThrottled, isTransient, wasSkewed } from '../errors.ts';
import type { EmrAction, EmrCall } from './api.ts';

interface Quota {
  perSecond: number;
  burst: number;
}

/** AWS's default quotas, for each action in an account and Region. */
const USUAL_QUOTA: Quota = { perSecond: 1, burst: 25 };
const READ_QUOTA: Quota = { perSecond: 10, burst: 50 };
const QUOTAS: Partial<Record<EmrAction, Quota>> = {
  GetApplication: READ_QUOTA,
  ListApplications: READ_QUOTA,
  GetJobRun: READ_QUOTA,
  // AWS publishes no quota for tags. If this is too quick, the first throttled call slows the rest.
  TagResource: READ_QUOTA,
  UntagResource: READ_QUOTA,
  GetDashboardForJobRun: { perSecond: 1, burst: 2 },
};

/** Spaces calls out so that they use the whole quota and no more, and resends those that it is safe to. */
export function paced(call: EmrCall): EmrCall {
  const buckets = new Map<EmrAction, TokenBucket>();
  return (action, input) => {
    const bucket = buckets.get(action) ?? new TokenBucket(QUOTAS[action] ?? USUAL_QUOTA);
    buckets.set(action, bucket);
    return pRetry(
      async () => {
        await bucket.take();
        return call(action, input);
      },
      {
        ...{ retries: 3, minTimeout: 100, randomize: true },
        onFailedAttempt({ error }) {
          // Someone else draws on the quota too, so the burst is spent.
          if (isThrottled(error)) bucket.empty();
        },
        shouldRetry: ({ error }) => isThrottled(error) || wasSkewed(error) || (isTransient(error) && !creates(action)),
      },
    );
  };
}

/** AWS documents no lifetime for a client token. So after a lost reply the reconciler looks before it resends (P3). */
function creates(action: EmrAction): boolean {
  return action === 'StartJobRun' || action === 'CreateApplication';
}

class TokenBucket {
  readonly #intervalMs: number;
  readonly #burstMs: number;
  /** When the bucket will be full again, given the turns that have been handed out. */
  #fullAt = -Infinity;

  constructor({ perSecond, burst }: Quota) {
    this.#intervalMs = 1000 / perSecond;
    // One token stays in reserve, for calls that reach AWS closer together than they left.
    this.#burstMs = (burst - 1) * this.#intervalMs;
  }

  /** Callers get their turns in the order they came, however many wait at once. */
  async take(): Promise<void> {
    const now = performance.now();
    this.#fullAt = Math.max(this.#fullAt, now) + this.#intervalMs;
    const waitMs = this.#fullAt - this.#burstMs - now;
    if (waitMs > 0) await new Promise((resolve) => setTimeout(resolve, waitMs));
  }

  empty(): void {
    this.#fullAt = Math.max(this.#fullAt, performance.now() + this.#burstMs);
  }
}
