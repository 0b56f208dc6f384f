// Which of the runs that have been stuck for over a day get a look in this pass.
import { createHash } from 'node:crypto';
import type { Catalog } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import { needsTurns } from '../../inputs/resolve.ts';
import { restingAt } from '../../jobs/waiting.ts';
import type { DeploymentRecord, Run } from '../../ledger/documents/index.ts';
import type { Selection } from '../../selection.ts';
import type { Queued } from './plan-attempt.ts';

/** The calls that one pass spends on resting runs, less one for each application. */
const CALLS_PER_PASS = 26;
const CALLS_AT_LEAST = 4;
/** Passes over different selections each need a cursor, or one would keep setting the other back. */
const MOST_CURSORS = 8;

type Cursors = NonNullable<DeploymentRecord['restingCursors']>;

/** Takes the next runs after the cursor. It is a key, so that runs which come and go make none lose its turn. */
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
  const names = [...catalog.jobs.keys()].filter((name) => selection.has(name));
  const scope = selection.isEverything ? '' : digestOf(names.sort());
  let after = cursors.find((cursor) => cursor.scope === scope)?.after ?? '';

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
  if (turns.size === 0) return { turns, cursors };
  const others = cursors.filter((cursor) => cursor.scope !== scope);
  return { turns, cursors: [...others, { scope, after }].slice(-MOST_CURSORS) };
}

/** Short, since every stuck run keeps one. */
export function digestOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('base64url').slice(0, 10);
}
