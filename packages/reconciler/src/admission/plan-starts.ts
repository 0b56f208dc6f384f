import { reservationOf } from '@runyard/emr';
import { isStreaming, openAttempts } from '../attempts/open-attempt.ts';
import { subjectOfJob } from '../definitions/jobs.ts';
import { recordsByName, type RunMatcher } from '../passes/selection.ts';
import type { Session } from '../passes/session.ts';
import { requireWritable } from '../publishing/claim.ts';
import { waiting, type Waiting } from '../queue/waiting.ts';
import { admit, type Claim, type Holding } from './admit.ts';
import { limitsOn } from './limits.ts';
import { Readiness, type ApplicationObstacle, type Queued, type Start } from './readiness.ts';

export interface StartPlan {
  /** In order of precedence. */
  starts: Start[];
  waits: (Queued & Waiting)[];
}

export interface StartOptions {
  /** The queued runs that this pass may start. */
  includes: RunMatcher;
  obstacleOn: ApplicationObstacle;
}

/** With its place among the ready runs of its own job. */
type Placed = Start & { place: number };

/** Decides, for each queued run, whether it starts now or what it waits for. */
export async function planStarts(session: Session, { includes, obstacleOn }: StartOptions): Promise<StartPlan> {
  const { catalog } = session;
  const records = recordsByName(session);
  const queues = [...catalog.jobs.values()].flatMap((job) => {
    const record = records.get(job.name);
    const runs = record?.runs.filter((run) => !run.attempt && includes(record, run)) ?? [];
    runs.sort((a, b) => a.runTime.localeCompare(b.runTime));
    return record && runs.length > 0 ? [{ job, record, runs }] : [];
  });

  const readiness = new Readiness(session, records, obstacleOn);
  const waits: StartPlan['waits'] = [];
  const ready: Placed[] = [];
  await session.each(
    queues,
    ({ job }) => subjectOfJob(job),
    async ({ job, record, runs }) => {
      const found = await readiness.examine(job, record, runs);
      waits.push(...found.waits);
      // Before the job run is paid for. The run times stay queued until someone mends it.
      for (const output of found.ready.length > 0 ? job.outputs : []) await requireWritable(session, output);
      ready.push(...found.ready.map((start, place) => ({ ...start, place })));
    },
  );

  const { maxConcurrentRuns } = session.ports.engine;
  const claims = ready.sort(byPrecedence).map((start): Start & Claim => {
    const use = { application: start.job.application, reserves: reservationOf(catalog, start.job) };
    return { ...start, limits: limitsOn(catalog, maxConcurrentRuns, start, use) };
  });
  const starts: Start[] = [];
  for (const [start, verdict] of admit(claims, holdings(session))) {
    if (verdict.kind === 'admitted') starts.push(start);
    else waits.push({ ...start, ...waiting(verdict.reason, verdict.stuck) });
  }
  return { starts, waits };
}

/** An attempt keeps its room while it verifies, since its checks may need a job run too. */
function holdings(session: Session): Holding[] {
  return openAttempts(session)
    .filter(({ attempt }) => attempt.state !== 'publishing' && attempt.state !== 'ending')
    .map((open) => ({
      limits: limitsOn(session.catalog, session.ports.engine.maxConcurrentRuns, open, open.attempt),
      forGood: isStreaming(open.attempt),
    }));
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
