import { addMs, DAY_MS, groupBy, HOUR_MS, msBetween, UserError } from '@runyard/core';
import { isAhead } from '../ids.ts';
import { about, type AwaitedRun } from '../jobs/open-attempt.ts';
import type { Submission } from '../ledger/documents/index.ts';
import type { JobRun, ReadOnlyPorts, RunSummary } from '../ports/index.ts';
import type { Change } from './stage.ts';

/** One listing costs as much of the rate quota as this many single reads. */
const READS_PER_LISTING = 10;
/** Covers any difference between our clock and the engine's. */
const CLOCK_SKEW_MS = HOUR_MS;
/** How far back to look for a request that a fast clock has dated in the future. */
const MISDATED_MS = 7 * DAY_MS;

/** One look at the job runs of the open attempts, with as few calls as their number allows. */
export class RunWatcher {
  /** By application. */
  private readonly awaited: Map<string, Submission[]>;
  private readonly listings = new Map<string, Promise<RunSummary[]>>();

  constructor(
    private readonly ports: Pick<ReadOnlyPorts, 'engine' | 'clock'>,
    runs: readonly AwaitedRun[],
  ) {
    this.awaited = groupBy(
      runs.map(({ submission }) => submission),
      ({ request }) => request.applicationId,
    );
  }

  /** A failed look is an error, so `undefined` really means that the engine does not know the job run. */
  async lookUp(awaited: AwaitedRun): Promise<JobRun | undefined> {
    const { attempt, submission } = awaited;
    const { name } = this.ports.engine;
    // Another engine would not know it, and it would be sent again or given up as lost (P3).
    if (submission.engine !== name) {
      throw new UserError(`The attempt ${attempt.id} is for the engine "${submission.engine}", not "${name}".`, {
        hint: 'Let it end on that engine first.',
      });
    }
    return submission.jobRunId === undefined ? this.byName(submission) : this.byId(awaited, submission.jobRunId);
  }

  /** AWS documents no lifetime for a client token, so a blind resend could start a second job run (P3). */
  private async byName({ request: { applicationId, name }, recordedAt }: Submission): Promise<JobRun | undefined> {
    const unsent = (this.awaited.get(applicationId) ?? []).filter(({ jobRunId }) => jobRunId === undefined);
    const since = unsent.reduce((first, other) => (other.recordedAt < first ? other.recordedAt : first), recordedAt);
    const now = this.ports.clock.now();
    const isMisdated = unsent.some((other) => isAhead(other.recordedAt, now));
    const runs = await this.listing(`${applicationId} since ${since}`, () =>
      this.ports.engine.listRuns(
        applicationId,
        addMs(since < now ? since : now, isMisdated ? -MISDATED_MS : -CLOCK_SKEW_MS),
      ),
    );
    return runs.find((candidate) => candidate.name === name);
  }

  private async byId({ attempt, submission }: AwaitedRun, id: string): Promise<JobRun | undefined> {
    const { engine, clock } = this.ports;
    const { applicationId } = submission.request;
    // A listing does not say when a job run started, which matters once it could have timed out.
    const mayBeOverdue = attempt.timeoutMs && msBetween(submission.recordedAt, clock.now()) >= attempt.timeoutMs;
    if (!mayBeOverdue && (this.awaited.get(applicationId)?.length ?? 0) > READS_PER_LISTING) {
      const listed = await this.listing(applicationId, () => engine.listOpenRuns(applicationId));
      const run = listed.find((candidate) => candidate.id === id);
      if (run) return run;
    }
    return engine.getRun({ applicationId, id });
  }

  private listing(key: string, list: () => Promise<RunSummary[]>): Promise<RunSummary[]> {
    const listing = this.listings.get(key) ?? list();
    this.listings.set(key, listing);
    return listing;
  }
}

export function newsOf(awaited: AwaitedRun, run: JobRun | undefined): Change['news'] {
  const { attempt, purpose } = awaited;
  return run && { [`job run ${attempt.id}`]: { kind: 'job-run', ...about(awaited), purpose, state: run.state } };
}
