import { reservationOf, type Job } from '@runyard/catalog';
import { isStreaming, openAttempts } from '../attempts/open-attempt.ts';
import { subjectOfJob } from '../definitions/jobs.ts';
import { needsOf } from '../inputs/needs.ts';
import { observeInputs } from '../inputs/observe.ts';
import { Debts } from '../inputs/owed.ts';
import { pinInputs, waiting, type Waiting } from '../inputs/pin.ts';
import { waitIfScattered } from '../inputs/scattered.ts';
import type { JobRecord, Pin, Run } from '../ledger/documents/index.ts';
import { recordsByName } from '../passes/selection.ts';
import type { Session } from '../passes/session.ts';
import { requireWritable } from '../publishing/claim.ts';
import { isUntouched } from '../queue/runs.ts';
import { admit, type Claim, type Holding } from './admit.ts';
import { limitsOn } from './limits.ts';

export interface Queued {
  job: Job;
  record: JobRecord;
  run: Run;
}

export interface Start extends Queued {
  pins: Pin[];
}

export interface StartPlan {
  /** In order of precedence. */
  starts: Start[];
  waits: (Queued & Waiting)[];
}

export interface StartOptions {
  /** The queued runs that this pass may start. */
  includes: (record: JobRecord, run: Run) => boolean;
  /** Why an application takes no new job runs, if it does not. */
  obstacleOn: (application: string) => Waiting | undefined;
}

const AFTER_ITS_TWIN: Waiting = {
  kind: 'waiting',
  reason: 'an earlier attempt for this run time is still open',
  stuck: false,
};

/** Decides, for each queued run, whether it starts now or what it waits for. */
export async function planStarts(session: Session, { includes, obstacleOn }: StartOptions): Promise<StartPlan> {
  const { catalog } = session;
  const now = session.now();
  const records = recordsByName(session);
  const debts = new Debts(catalog, records, now);
  const undelivered = new Set(
    [...records.values()].flatMap(({ outbox }) => outbox.map(({ to, attemptId }) => to + attemptId)),
  );
  const attempted = new Set(openAttempts(session).map(({ jobId, run }) => `${jobId} ${run.runTime}`));
  const waits: StartPlan['waits'] = [];
  const ready: (Start & { place: number })[] = [];

  const obstacleTo = ({ job, record, run }: Queued, fingerprint: string): Waiting | undefined => {
    if (record.applied?.fingerprint !== fingerprint)
      return waiting('this version of the job is not the applied one', true);
    if (job.suspend && !run.requestedBy) return waiting('the job is suspended', true);
    if (run.notBefore !== undefined && run.notBefore > now)
      return waiting(`it is tried again at ${run.notBefore}`, false);
    if (attempted.has(`${record.id} ${run.runTime}`)) return AFTER_ITS_TWIN;
    if (undelivered.has(job.name + run.id)) return waiting('its producer is still handing it over', false);
    return obstacleOn(job.application);
  };

  const queues = [...catalog.jobs.values()].flatMap((job) => {
    const record = records.get(job.name);
    const runs = record?.runs.filter((run) => !run.attempt && includes(record, run)) ?? [];
    return record && runs.length > 0
      ? [{ job, record, runs: runs.sort((a, b) => a.runTime.localeCompare(b.runTime)) }]
      : [];
  });
  const examine = async ({ job, record, runs }: (typeof queues)[number]): Promise<void> => {
    const code = await session.codeOf(job);
    const facts = { code, commit: session.ports.repository.commit, jobId: record.id };
    const unhindered = runs.flatMap((run) => {
      const obstacle = obstacleTo({ job, record, run }, code.fingerprint);
      if (obstacle) waits.push({ job, record, run, ...obstacle });
      return obstacle ? [] : [{ run, needs: needsOf(catalog, job, run.runTime) }];
    });
    const sight = await observeInputs(
      session,
      unhindered.flatMap(({ needs }) => needs),
      debts,
    );
    const pinned = unhindered.flatMap(({ run, needs }) => {
      // A retry and a request by hand can both be queued for one run time. They go one after the other (P3).
      const key = `${record.id} ${run.runTime}`;
      const { runTime } = run;
      const found = attempted.has(key) ? AFTER_ITS_TWIN : pinInputs(needs, runTime, sight);
      const result =
        found.kind === 'pinned' ? (waitIfScattered(catalog, job, found.pins, { ...facts, runTime }) ?? found) : found;
      if (result.kind === 'waiting') waits.push({ job, record, run, ...result });
      else attempted.add(key);
      return result.kind === 'pinned' ? [{ job, record, run, pins: result.pins }] : [];
    });
    // Before the job run is paid for. The run times stay queued until someone mends it.
    for (const output of pinned.length > 0 ? job.outputs : []) await requireWritable(session, output);
    const passedOver = new Set(
      job.schedule?.catchUp === 'latest' ? pinned.filter(({ run }) => isUntouched(run)).slice(0, -1) : [],
    );
    for (const start of passedOver) waits.push({ ...start, ...waiting('a later run time is ready', false) });
    ready.push(...pinned.filter((start) => !passedOver.has(start)).map((start, place) => ({ ...start, place })));
  };
  await session.each(queues, ({ job }) => subjectOfJob(job), examine);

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
function byPrecedence(a: Start & { place: number }, b: Start & { place: number }): number {
  const rank = ({ run }: Start): number => (run.origin === 'run' ? 0 : run.origin === 'backfill' ? 2 : 1);
  const lastTurn = ({ record }: Start): string => record.latestAttemptId ?? '';
  return (
    rank(a) - rank(b) ||
    a.place - b.place ||
    lastTurn(a).localeCompare(lastTurn(b)) ||
    a.job.name.localeCompare(b.job.name)
  );
}
