import { isDeepStrictEqual } from 'node:util';
import type { Instant } from '@runyard/core';
import { jobSubject } from '../../events/subjects.ts';
import { restingAt } from '../../jobs/waiting.ts';
import type { JobRecord, Run } from '../../ledger/documents/index.ts';
import type { Change } from '../../pass/stage.ts';
import type { Held } from './plan-readiness.ts';

type Note = NonNullable<Run['waiting']>;

export interface Notes extends Change {
  record: JobRecord;
  /** By run, where the record says something else. */
  notes: Map<string, Note>;
}

/** What one job's runs wait for. */
export function planNotes(record: JobRecord, waits: readonly Held[], now: Instant): Notes {
  const isResting = restingAt(now);
  const news: Change['news'] = {};
  const notes = new Map<string, Note>();
  for (const { run, reason, stuck, input, seen, lost, behind: awaited, alsoBehind } of waits) {
    const behind = awaited && { job: awaited.job, runTime: awaited.runTime };
    const [job, runTime, before] = [record.name, run.runTime, run.waiting];
    const note: Note = stuck
      ? { reason, stuck, stuckSince: stuckSince(run, now), input, seen, lost, behind, alsoBehind }
      : { reason, stuck, behind, alsoBehind };
    if (!isResting({ waiting: note }) || reason !== before?.reason) {
      news[`wait ${record.id} ${run.id}`] = { kind: 'run-waiting', job, runTime, reason, stuck };
    }
    if (FIELDS.some((field) => !isDeepStrictEqual(note[field], before?.[field]))) notes.set(run.id, note);
  }
  // A run that has just become stuck makes room in its queue, and its consumers' runs are stuck with it.
  const hasFoundStuck = waits.some(({ run, stuck }) => stuck && !run.waiting?.stuck);
  return { record, news, notes, results: hasFoundStuck ? [{ kind: 'again', subject: jobSubject(record) }] : [] };
}

const FIELDS = ['reason', 'stuck', 'stuckSince', 'input', 'seen', 'lost', 'behind', 'alsoBehind'] as const;

/** Format 1 did not say, and its run time is the best guess. */
function stuckSince({ waiting, runTime }: Run, now: Instant): Instant {
  const since = waiting?.stuck ? (waiting.stuckSince ?? runTime) : now;
  return since < now ? since : now;
}
