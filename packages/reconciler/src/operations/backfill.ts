import { downstreamOf, type Job, jobNamed } from '@runyard/catalog';
import { addMs, firings, type Instant, UserError } from '@runyard/core';
import { newId, timeOfId } from '../attempts/ids.ts';
import { requireOwnLedger } from '../definitions/deployment.ts';
import { identify } from '../definitions/identity.ts';
import type { JobRecord, Run } from '../ledger/documents/index.ts';
import type { Outcome } from '../passes/outcome.ts';
import { repeatPasses } from '../passes/repeat.ts';
import { appliedRecord, selectionOf } from '../passes/selection.ts';
import { Session, type Context } from '../passes/session.ts';
import { queueRuns } from '../queue/queue-runs.ts';
import { without } from '../queue/spans.ts';

export interface BackfillRange {
  job: string;
  /** Both ends are included. */
  from: Instant;
  to: Instant;
  /** Only the run times that have never been published. */
  missing?: boolean;
  /** Also the jobs that read its tables, for their own run times in the range. */
  downstream?: boolean;
}

export interface BackfillOptions extends BackfillRange {
  /** The most attempts of each job that this backfill has open at once. */
  maxRunning?: number;
  wait?: boolean;
  timeoutMs?: number;
}

export interface BackfillPart {
  job: string;
  runTimes: Instant[];
  /** The same backfill was interrupted, and these are what it has left. */
  resumed: boolean;
}

const MOST_RUN_TIMES = 100_000;

/** The run times that a backfill would make attempts for. */
export async function previewBackfill(context: Context, range: BackfillRange): Promise<BackfillPart[]> {
  const session = new Session(context);
  const jobs = rangeOf(session, range);
  await session.ledger.refresh();
  requireOwnLedger(session);
  return partsOf(session, jobs, range);
}

/** Records the backfill in the ledger, so that any later pass carries it on, and works through it. */
export async function backfill(
  context: Context,
  options: BackfillOptions,
): Promise<Outcome & { parts: BackfillPart[] }> {
  const session = new Session(context);
  const { from, to, maxRunning, wait = false } = options;
  const jobs = rangeOf(session, options);
  const selection = selectionOf(new Set([...jobs.keys()].map(({ name }) => name)));
  const isOurs = ({ name }: JobRecord, { runTime }: Run): boolean =>
    selection.has(name) && runTime >= from && runTime <= to;
  // Scheduled work that a reconciler has queued is started too, and first. Otherwise the backfill would take its room.
  const mayStart = (record: JobRecord, run: Run): boolean => isOurs(record, run) || run.origin !== 'backfill';
  let parts: BackfillPart[] | undefined;

  const outcome = await repeatPasses(session, { ...options, awaits: isOurs }, async (pass) => {
    const isCurrent = await pass.deploy(selection);
    if (!parts) {
      for (const job of jobs.keys()) appliedRecord(session, job);
      const planned = await partsOf(session, jobs, options);
      // Upstream first: after a crash in between, no consumer reruns on input that nobody is going to rebuild.
      for (const { job, runTimes, resumed } of planned.filter((part) => part.runTimes.length > 0)) {
        await session.ledger.updateJob(appliedRecord(session, jobNamed(session.catalog, job)).id, (record) => {
          const backfills = resumed
            ? record.backfills.map((open) => (open.from === from && open.to === to ? { ...open, maxRunning } : open))
            : [
                ...record.backfills,
                { id: newId(session.ports), from, to, requestedBy: session.actor, maxRunning, runTimes },
              ];
          return { ...record, backfills, spans: without(record.spans, runTimes, session.now()) };
        });
      }
      parts = planned;
    }
    await pass.follow();
    if (!isCurrent) return;
    await queueRuns(session, selection, { due: false });
    const queued = [...session.ledger.records.jobs.values()].filter((record) =>
      record.runs.some((run) => mayStart(record, run)),
    );
    await pass.syncApplications(selectionOf(new Set(queued.map(({ name }) => name))));
    await pass.start(mayStart);
  });
  const isStuck = wait && !outcome.timedOut && outcome.waiting.length > 0;
  return { ...outcome, ok: outcome.ok && !isStuck, parts: parts ?? [] };
}

/** The jobs of a backfill, producers first, each with its run times in the range. It refuses a bad range. */
function rangeOf(session: Session, { job: name, from, to, downstream }: BackfillRange): Map<Job, Instant[]> {
  const { catalog } = session;
  const job = jobNamed(catalog, name);
  if (!job.schedule || job.mode === 'streaming') {
    throw new UserError(`${job.name} has no schedule, so no range has run times for it.`, {
      hint: `For one run time, use \`runyard run ${job.name} --at TIME\`.`,
    });
  }
  if (from > to) throw new UserError(`The range ends (${to}) before it begins (${from}).`);
  const names = downstream ? downstreamOf(catalog, [job.name]) : new Set([job.name]);
  const jobs = [...catalog.jobs.values()].filter(
    (other) => names.has(other.name) && other.schedule && other.mode === 'batch',
  );
  return new Map(jobs.map((other) => [other, runTimesIn(other, from, to, session.now())]));
}

async function partsOf(
  session: Session,
  jobs: ReadonlyMap<Job, Instant[]>,
  { from, to, missing }: BackfillRange,
): Promise<BackfillPart[]> {
  const { catalog, ledger } = session;
  const { identities } = identify(ledger, 'jobs', ledger.records.jobs, catalog.jobs);
  const known = [...jobs].map(([{ name }, all]) => {
    const identity = identities.get(name);
    if (identity?.kind === 'unreadable') throw identity.error;
    const record = identity?.kind === 'known' ? identity.record : undefined;
    return { job: name, all, record, left: record && leftOf(record, from, to) };
  });
  // A job's part leaves the ledger once it is through. If another's is still there, that says when they began.
  const [began] = known.flatMap(({ left }) => left?.began ?? []).sort();
  const since = missing ? '' : began;
  const parts: BackfillPart[] = [];
  for (const { job, all, record, left } of known) {
    const covered = record && !left && since !== undefined ? await coveredSince(session, record, since) : new Set();
    const runTimes = left?.runTimes ?? all.filter((runTime) => !covered.has(runTime));
    parts.push({ job, runTimes, resumed: left !== undefined });
  }
  return parts;
}

/** The run times with an attempt, begun since then, that has succeeded or is still open. */
async function coveredSince({ ledger }: Session, { id, runs }: JobRecord, since: Instant): Promise<Set<Instant>> {
  const succeeded = (await ledger.attempts(id)).filter(
    ({ outcome }) => outcome === 'published' || outcome === 'superseded',
  );
  const attempts = [...succeeded, ...runs.flatMap(({ attempt }) => attempt ?? [])];
  return new Set(attempts.filter((attempt) => (timeOfId(attempt.id) ?? '') >= since).map(({ runTime }) => runTime));
}

/** What an interrupted backfill over the same range has not finished. */
function leftOf(
  { backfills, runs }: JobRecord,
  from: Instant,
  to: Instant,
): { began?: Instant; runTimes: Instant[] } | undefined {
  const open = backfills.find((candidate) => candidate.from === from && candidate.to === to);
  if (!open) return undefined;
  const runTimes = [
    ...runs.filter(({ backfillId }) => backfillId === open.id).map(({ runTime }) => runTime),
    ...open.runTimes,
  ];
  return runTimes.length > 0 ? { began: timeOfId(open.id), runTimes } : undefined;
}

function runTimesIn({ name, schedule }: Job, from: Instant, to: Instant, now: Instant): Instant[] {
  const runTimes = schedule ? firings(schedule, addMs(from, -1), to, MOST_RUN_TIMES + 1) : [];
  if (runTimes.length > MOST_RUN_TIMES) {
    throw new UserError(`That range has more than ${MOST_RUN_TIMES} run times of ${name}.`, {
      hint: 'Backfill it in parts.',
    });
  }
  return runTimes.filter((runTime) => runTime <= now);
}
