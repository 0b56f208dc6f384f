import { ServiceError } from './service-error.ts';

/** The calls a second that an account may make, kept as one token bucket for each action. */
export class RateQuotas {
  readonly #buckets = new Map<string, { tokens: number; at: number }>();

  take(action: string, now: number): void {
    const { perSecond, burst } = quotaOf(action);
    const last = this.#buckets.get(action) ?? { tokens: burst, at: now };
    const tokens = Math.min(burst, last.tokens + ((now - last.at) / 1000) * perSecond);
    if (tokens < 1) throw new ServiceError('ThrottlingException', 429, 'Rate exceeded');
    this.#buckets.set(action, { tokens: tokens - 1, at: now });
  }
}

function quotaOf(action: string): { perSecond: number; burst: number } {
  if (action === 'GetDashboardForJobRun') return { perSecond: 1, burst: 2 };
  return /^Get|^ListApplications$|Tag|Untag/.test(action) ? { perSecond: 10, burst: 50 } : { perSecond: 1, burst: 25 };
}
