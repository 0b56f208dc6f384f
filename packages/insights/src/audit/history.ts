import type { TableName } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import type { Skip } from '@runyard/reconciler';
import pMap from 'p-map';
import { type LedgerSnapshot, READS_AT_ONCE } from '../ledger-snapshot.ts';
import { closedEntriesOf, openAttemptsOf } from '../subjects/attempt.ts';
import { findJob } from '../subjects/job.ts';
import { type AttemptFacts, factsOf } from './attempt-facts.ts';
import type { CommitFacts, GitFacts } from './git-facts.ts';

export interface History {
  job: string;
  /** It is no longer in the catalog. */
  removed: boolean;
  /** The latest first. */
  entries: HistoryEntry[];
  /** Whether there are earlier ones. */
  more: boolean;
}

export type HistoryEntry = { at: Instant } & (
  | ({ kind: 'change' } & CommitFacts)
  | ({ kind: 'attempt' } & AttemptFacts)
  | { kind: 'rollback' | 'drop'; table: TableName; slice: string; attemptId: string; requestedBy?: string }
  | ({ kind: 'skip' } & Pick<Skip, 'from' | 'through' | 'reason'>)
);

/** A job's changes, attempts, rollbacks, drops and skipped run times, in one order. */
export async function historyOf(
  snapshot: LedgerSnapshot,
  name: string,
  { limit, git }: { limit: number; git?: GitFacts },
): Promise<History> {
  const { catalog, ledger } = snapshot;
  const subject = findJob(snapshot, name);
  const { job, record } = subject;
  // One more than is shown, to know whether there are more.
  const listed = (await closedEntriesOf(snapshot, subject)).slice(0, limit + 1);
  const closed = await pMap(listed, (entry) => ledger.attempt(entry), { concurrency: READS_AT_ONCE });
  const attempts = [...openAttemptsOf(record).filter(({ id }) => !closed.some((each) => each.id === id)), ...closed];
  const since = closed[limit]?.main.recordedAt;

  const tables = new Set([job, ...attempts].flatMap((each) => each?.outputs.map(({ table }) => table) ?? []));
  const moves = (await Promise.all([...tables].map((table) => ledger.moves(table, undefined, since)))).flat();
  const skips = record ? await ledger.skips(record.id, limit + 1) : [];
  const changes = (await git?.changesTo(subject, { limit: limit + 1 })) ?? [];

  const entries: HistoryEntry[] = [
    ...moves.flatMap(({ kind, jobId, at, table, slice, attemptId, requestedBy }) =>
      (kind === 'rollback' || kind === 'drop') && jobId === record?.id
        ? { kind, at, table, slice, attemptId, requestedBy }
        : [],
    ),
    ...attempts.map(
      (attempt) =>
        ({ kind: 'attempt', at: attempt.main.recordedAt, ...factsOf(catalog.environment, attempt) }) as const,
    ),
    ...skips.map(({ at, from, through, reason }) => ({ kind: 'skip', at, from, through, reason }) as const),
    ...changes.map((commit) => ({ kind: 'change', ...commit }) as const),
  ];
  entries.sort((a, b) => Date.parse(b.at) - Date.parse(a.at));
  return { job: subject.name, removed: !job, entries: entries.slice(0, limit), more: entries.length > limit };
}
