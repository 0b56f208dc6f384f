import { addMs, HOUR_MS, type Instant, msBetween } from '@runyard/core';
import type { Submission } from '../ledger/documents/index.ts';
import type { Session } from '../passes/session.ts';
import type { RunSummary } from '../ports/index.ts';
import { awaitedRun, openAttempts, type OpenAttempt, type Purpose } from './open-attempt.ts';
import type { Lookup } from './plan.ts';

/** One listing costs as much of the rate quota as this many single reads. */
const READS_PER_LISTING = 10;
/** Covers any difference between our clock and the engine's. */
const CLOCK_SKEW_MS = HOUR_MS;

/** One look at the job runs of the open attempts, with as few calls as their number allows. */
export class RunWatcher {
  /** The earliest moment at which an attempt needs attention though its job run has not changed. */
  nextDeadline: Instant | undefined;
  private readonly awaited = new Map<string, Submission[]>();
  private readonly listings = new Map<string, Promise<RunSummary[]>>();

  constructor(private readonly session: Session) {
    for (const { attempt } of openAttempts(session)) {
      const submission = awaitedRun(attempt)?.submission;
      if (!submission) continue;
      const others = this.awaited.get(submission.request.applicationId) ?? [];
      others.push(submission);
      this.awaited.set(submission.request.applicationId, others);
    }
  }

  async lookUp(open: OpenAttempt, purpose: Purpose, submission: Submission): Promise<Lookup> {
    const lookup =
      submission.jobRunId === undefined
        ? await this.byName(submission)
        : await this.byId(open, submission, submission.jobRunId);
    if (lookup.kind === 'found') {
      const { id: attemptId, runTime } = open.attempt;
      const event = {
        kind: 'job-run',
        job: open.record.name,
        runTime,
        attemptId,
        purpose,
        state: lookup.run.state,
      } as const;
      this.session.emitChanged(`job run ${attemptId}`, event);
    }
    return lookup;
  }

  attendAt(deadline: Instant | undefined): void {
    if (deadline !== undefined && (this.nextDeadline === undefined || deadline < this.nextDeadline))
      this.nextDeadline = deadline;
  }

  /** AWS documents no lifetime for a client token, so a blind resend could start a second job run (P3). */
  private async byName({ request: { applicationId, name }, recordedAt }: Submission): Promise<Lookup> {
    const unsent = (this.awaited.get(applicationId) ?? []).filter(({ jobRunId }) => jobRunId === undefined);
    const since = unsent.reduce((first, other) => (other.recordedAt < first ? other.recordedAt : first), recordedAt);
    const runs = await this.listing(`${applicationId} since ${since}`, () =>
      this.session.ports.engine.listRuns(applicationId, addMs(since, -CLOCK_SKEW_MS)),
    );
    const run = runs.find((candidate) => candidate.name === name);
    return run ? { kind: 'found', run } : { kind: 'absent' };
  }

  private async byId({ attempt }: OpenAttempt, { request, recordedAt }: Submission, id: string): Promise<Lookup> {
    const { engine } = this.session.ports;
    const { applicationId } = request;
    // A listing does not say when a job run started, which matters once it could have timed out.
    const mayBeOverdue = attempt.timeoutMs && msBetween(recordedAt, this.session.now()) >= attempt.timeoutMs;
    if (!mayBeOverdue && (this.awaited.get(applicationId)?.length ?? 0) > READS_PER_LISTING) {
      const listed = await this.listing(applicationId, () => engine.listOpenRuns(applicationId));
      const run = listed.find((candidate) => candidate.id === id);
      if (run) return { kind: 'found', run };
    }
    const run = await engine.getRun({ applicationId, id });
    return run ? { kind: 'found', run } : { kind: 'absent' };
  }

  private listing(key: string, list: () => Promise<RunSummary[]>): Promise<RunSummary[]> {
    const listing = this.listings.get(key) ?? list();
    this.listings.set(key, listing);
    return listing;
  }
}
