import type { Catalog } from '@runyard/catalog';
import { reservationOf } from '@runyard/emr';
import { isStreaming, type OpenAttempt } from '../../jobs/open-attempt.ts';
import { waiting } from '../../jobs/waiting.ts';
import { admit, type Demand } from './admit.ts';
import { limitsOn } from './limits.ts';
import type { Start } from './plan-attempt.ts';
import type { Held } from './plan-readiness.ts';

/** With its place among the ready runs of its own job. */
type Placed = Start & { place: number };

/** Decides which of the ready runs, given job by job, have room. `starts` is in order of precedence. */
export function planStarts(
  catalog: Catalog,
  engineRuns: number | undefined,
  ready: readonly (readonly Start[])[],
  open: readonly OpenAttempt[],
): { starts: Start[]; held: Held[] } {
  const placed = ready.flatMap((ofJob) => ofJob.map((start, place) => ({ ...start, place })));
  const demands = placed.sort(byPrecedence).map((start): Start & Demand => {
    const use = { application: start.job.application, reserves: reservationOf(catalog, start.job), bytes: start.bytes };
    return { ...start, limits: limitsOn(catalog, engineRuns, start, use) };
  });
  // An attempt keeps its room while it verifies, since its checks may need a job run too.
  const holdings = open
    .filter(({ attempt }) => attempt.state !== 'publishing' && attempt.state !== 'ending')
    .map((each) => {
      const use = { ...each.attempt, bytes: JSON.stringify(each.attempt).length };
      return { limits: limitsOn(catalog, engineRuns, each, use), forGood: isStreaming(each.attempt) };
    });

  const starts: Start[] = [];
  const held: Held[] = [];
  for (const [start, admission] of admit(demands, holdings)) {
    if (admission.kind === 'admitted') starts.push(start);
    else held.push({ ...start, ...waiting(admission.reason, admission.stuck) });
  }
  return { starts, held };
}

/** What someone waits for at a prompt, then scheduled work, then backfills. Within each, the jobs take turns. */
function byPrecedence(a: Placed, b: Placed): number {
  const rank = ({ run }: Start): number => (run.origin === 'run' ? 0 : run.origin === 'backfill' ? 2 : 1);
  const lastTurn = ({ record }: Start): string => record.latestAttemptId ?? '';
  return (
    rank(a) - rank(b) ||
    a.place - b.place ||
    lastTurn(a).localeCompare(lastTurn(b)) ||
    a.job.name.localeCompare(b.job.name)
  );
}
