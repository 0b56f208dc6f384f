// Which of the runs that have been stuck for over a day get a look in this pass.
import type { Catalog } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import { needsTurns } from '../../inputs/resolve.ts';
import { restingAt } from '../../jobs/waiting.ts';
import type { Cursors, Run } from '../../ledger/documents/index.ts';
import { cursorFor } from '../../pass/turns.ts';
import type { Selection } from '../../selection.ts';
import type { Queued } from './plan-attempt.ts';

/** The calls that one pass spends on resting runs, less one for each application. */
const CALLS_PER_PASS = 26;
const CALLS_AT_LEAST = 4;

/** Takes the next runs after the cursor. */
export function planTurns(
  catalog: Catalog,
  selection: Selection,
  queued: readonly Queued[],
  cursors: Cursors,
  now: Instant,
): { turns: Set<Run>; cursors: Cursors } {
  const isResting = restingAt(now);
  const ring = queued
    .filter(({ job, run }) => isResting(run) && run.waiting?.seen && needsTurns(job, run.waiting.input))
    .map(({ job, record, run }) => ({ job, run, key: `${record.id} ${run.runTime} ${run.id}` }))
    .sort((a, b) => (a.key < b.key ? -1 : 1));
  const cursor = cursorFor(catalog, selection, cursors);
  let after = cursor.key;

  const turns = new Set<Run>();
  let calls = Math.max(CALLS_AT_LEAST, CALLS_PER_PASS - catalog.applications.size);
  for (const { job, run, key } of [
    ...ring.filter(({ key }) => key > after),
    ...ring.filter(({ key }) => key <= after),
  ]) {
    calls -= run.waiting?.input === undefined ? job.inputs.length : 1;
    if (calls < 0 && turns.size > 0) break;
    turns.add(run);
    after = key;
  }
  return { turns, cursors: turns.size === 0 ? cursors : cursor.movedTo(after) };
}
