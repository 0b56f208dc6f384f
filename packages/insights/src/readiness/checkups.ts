import type { Environment } from '@runyard/catalog';
import { formatDuration, HOUR_MS, type Instant, MINUTE_MS, msBetween, UserError } from '@runyard/core';
import { LedgerReader, type Store } from '@runyard/reconciler';

/** One line of `doctor`'s report. */
export interface Checkup extends Health {
  check: string;
}

export interface Health {
  /** `skipped`: an earlier failure left nothing to look at. */
  status: 'ok' | 'warning' | 'failed' | 'skipped';
  detail: string;
  fix?: string;
}

/** GitHub's cron has been seen to leave gaps of over six hours. */
export const HOURS_WITHOUT_A_PASS = 8;

/** Makes one check. Text means that all is well, and an error that the user can mend is a failure with its fix. */
export async function examine(check: string, look: () => Promise<string | Health> | string | Health): Promise<Checkup> {
  try {
    const health = await look();
    return typeof health === 'string' ? { check, status: 'ok', detail: health } : { check, ...health };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return {
      check,
      status: 'failed',
      detail: error.message,
      fix: error.hint ?? 'Mend the cause above, and try again.',
    };
  }
}

export async function judgeLastPass(store: Store, environment: Environment, now: Instant): Promise<Health> {
  const lastPassAt = (await new LedgerReader(store, environment.state).open()).deployment?.lastPassAt;
  // Nothing makes passes in `local` but its user.
  const isExpected = environment.kind === 'aws';
  if (lastPassAt === undefined) {
    const detail = 'no pass has run yet';
    const fix = `Merge the catalog, or run \`runyard reconcile --env ${environment.name}\`.`;
    return isExpected ? { status: 'warning', detail, fix } : { status: 'ok', detail };
  }
  const ageMs = msBetween(lastPassAt, now);
  const detail = ageMs < MINUTE_MS ? 'within the last minute' : `${formatDuration(ageMs - (ageMs % MINUTE_MS))} ago`;
  if (!isExpected || ageMs <= HOURS_WITHOUT_A_PASS * HOUR_MS) return { status: 'ok', detail };
  const fix = "Look at the Reconcile workflow's last runs. GitHub may disable it after 60 days without activity.";
  return { status: 'failed', detail, fix };
}
