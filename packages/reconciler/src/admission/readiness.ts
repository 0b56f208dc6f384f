import type { Job } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import { openAttempts } from '../attempts/open-attempt.ts';
import { needsOf } from '../inputs/needs.ts';
import { observeInputs } from '../inputs/observe.ts';
import { Debts } from '../inputs/owed.ts';
import { pinInputs } from '../inputs/pin.ts';
import { waitIfScattered } from '../inputs/scattered.ts';
import type { JobRecord, Pin, Run } from '../ledger/documents/index.ts';
import type { Session } from '../passes/session.ts';
import { isUntouched } from '../queue/runs.ts';
import { waiting, type Waiting } from '../queue/waiting.ts';

export interface Queued {
  job: Job;
  record: JobRecord;
  run: Run;
}

export interface Start extends Queued {
  pins: Pin[];
}

/** Why an application takes no new job runs, if it does not. */
export type ApplicationObstacle = (application: string) => Waiting | undefined;

const AFTER_ITS_TWIN: Waiting = {
  kind: 'waiting',
  reason: 'an earlier attempt for this run time is still open',
  stuck: false,
};

/** Tells the queued runs that lack nothing but room from those that wait for something else. */
export class Readiness {
  private readonly now: Instant;
  private readonly debts: Debts;
  /** The runs that are queued for a publication which is still in its producer's outbox. */
  private readonly undelivered: ReadonlySet<string>;
  /** A retry and a request by hand can both be queued for one run time. They go one after the other (P3). */
  private readonly attempted: Set<string>;

  constructor(
    private readonly session: Session,
    records: ReadonlyMap<string, JobRecord>,
    private readonly obstacleOn: ApplicationObstacle,
  ) {
    this.now = session.now();
    this.debts = new Debts(session.catalog, records, this.now);
    const letters = [...records.values()].flatMap(({ outbox }) => outbox);
    this.undelivered = new Set(letters.map(({ to, attemptId }) => `${to} ${attemptId}`));
    this.attempted = new Set(openAttempts(session).map(runTimeKey));
  }

  /** Takes some of one job's queued runs, oldest first. */
  async examine(
    job: Job,
    record: JobRecord,
    runs: readonly Run[],
  ): Promise<{ ready: Start[]; waits: (Queued & Waiting)[] }> {
    const { catalog, ports } = this.session;
    const code = await this.session.codeOf(job);
    const waits: (Queued & Waiting)[] = [];
    const unhindered = runs.flatMap((run) => {
      const queued = { job, record, run };
      const obstacle = this.obstacleTo(queued, code.fingerprint);
      if (obstacle) waits.push({ ...queued, ...obstacle });
      return obstacle ? [] : [{ queued, needs: needsOf(catalog, job, run.runTime) }];
    });

    const sight = await observeInputs(
      this.session,
      unhindered.flatMap(({ needs }) => needs),
      this.debts,
    );
    const ready: Start[] = [];
    for (const { queued, needs } of unhindered) {
      const { runTime } = queued.run;
      const facts = { code, runTime, commit: ports.repository.commit, jobId: record.id };
      const found = this.attempted.has(runTimeKey(queued)) ? AFTER_ITS_TWIN : pinInputs(needs, runTime, sight);
      const inputs = found.kind === 'pinned' ? (waitIfScattered(catalog, job, found.pins, facts) ?? found) : found;
      if (inputs.kind === 'waiting') {
        waits.push({ ...queued, ...inputs });
      } else {
        this.attempted.add(runTimeKey(queued));
        ready.push({ ...queued, pins: inputs.pins });
      }
    }

    const untouched = job.schedule?.catchUp === 'latest' ? ready.filter(({ run }) => isUntouched(run)) : [];
    const passedOver = new Set(untouched.slice(0, -1));
    for (const start of passedOver) waits.push({ ...start, ...waiting('a later run time is ready', false) });
    return { ready: ready.filter((start) => !passedOver.has(start)), waits };
  }

  private obstacleTo({ job, record, run }: Queued, fingerprint: string): Waiting | undefined {
    const { notBefore = this.now } = run;
    const isApplied = record.applied?.fingerprint === fingerprint;
    if (!isApplied) return waiting('this version of the job is not the applied one', true);
    if (job.suspend && !run.requestedBy) return waiting('the job is suspended', true);
    if (notBefore > this.now) return waiting(`it is tried again at ${notBefore}`, false);
    if (this.attempted.has(runTimeKey({ record, run }))) return AFTER_ITS_TWIN;
    if (this.undelivered.has(`${job.name} ${run.id}`)) return waiting('its producer is still handing it over', false);
    return this.obstacleOn(job.application);
  }
}

function runTimeKey({ record, run }: Pick<Queued, 'record' | 'run'>): string {
  return `${record.id} ${run.runTime}`;
}
