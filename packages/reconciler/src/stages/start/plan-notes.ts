import { isDeepStrictEqual } from 'node:util';
import { jobSubject } from '../../events/subjects.ts';
import type { JobRecord, Run } from '../../ledger/documents/index.ts';
import type { Change } from '../../pass/stage.ts';
import type { Held } from './plan-readiness.ts';

export interface Notes extends Change {
  record: JobRecord;
  /** By run, where the record says something else. */
  notes: Map<string, Run['waiting']>;
}

/** What one job's runs wait for. */
export function planNotes(record: JobRecord, waits: readonly Held[]): Notes {
  const news: Change['news'] = {};
  const notes = new Map<string, Run['waiting']>();
  for (const { run, reason, stuck } of waits) {
    const [job, runTime] = [record.name, run.runTime];
    news[`wait ${record.id} ${run.id}`] = { kind: 'run-waiting', job, runTime, reason, stuck };
    if (!isDeepStrictEqual(run.waiting, { reason, stuck })) notes.set(run.id, { reason, stuck });
  }
  // A run that has just become stuck makes room in its queue, and its consumers' runs are stuck with it.
  const hasFoundStuck = waits.some(({ run, stuck }) => stuck && !run.waiting?.stuck);
  return { record, news, notes, results: hasFoundStuck ? [{ kind: 'again', subject: jobSubject(record) }] : [] };
}
