// A move takes three steps. The table's record announces it whole, the table catalog follows, and the slice takes it
// in. After a crash the announcement is what the next pass finishes (P7).
import type { TableName } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import type { TableStep } from '../../events/steps.ts';
import { tableSubject } from '../../events/subjects.ts';
import { latestOf, newId } from '../../ids.ts';
import type { Intent, Placed, Slice, TableRecord } from '../../ledger/documents/index.ts';
import { eachIsolated, type Result } from '../../pass/results.ts';
import { type Stage, type Take, type View, warnings } from '../../pass/stage.ts';
import type { LiveTable, ReadOnlyPorts } from '../../ports/index.ts';
import { sourcesFor } from '../../tables/claim.ts';
import type { MoveStamp } from '../../tables/kind.ts';
import { TABLE_KINDS } from '../../tables/kinds.ts';
import { afterMove, recordAfter } from '../../tables/moves.ts';
import { describeLoss, keyOf, versionOf } from '../../tables/slices.ts';
import { catchUp } from './catch-up.ts';

/** A move would point readers at files that are gone (P9). */
export class DataLost extends UserError {
  override name = 'DataLost';

  constructor(table: TableName, pointers: readonly Placed[]) {
    super(describeLoss(table, pointers), { hint: 'Restore the files, or run the job again for that run time.' });
  }
}

/** Finishes the moves that a dead process left. */
export const finishMoves: Stage = (view, take) => {
  const announced = [...view.ledger.records.tables.values()].filter(({ pending }) => pending);
  return eachIsolated(announced, tableSubject, async ({ name }) => (await settle(view, take, name)).results);
};

export function stampFor({ clock, host }: ReadOnlyPorts, record?: TableRecord, slice?: Slice): MoveStamp {
  return {
    id: newId({ clock, host }, latestOf([record?.moveId, slice?.lastMove.id])),
    sequence: (record?.sequence ?? 0) + 1,
    at: clock.now(),
  };
}

/**
 * What comes before any decision about a table: the ledger learns what only the marks know, and readers get the move
 * that is under way. `live` is the table as it was before that move.
 */
export async function settle(
  view: View,
  take: Take,
  table: TableName,
): Promise<{ live?: LiveTable; results: Result[] }> {
  const { live, results } = await catchUp(view, take, table);
  const record = view.ledger.table(table);
  if (!record?.pending) return { live, results };
  const intent = await view.ledger.intent(record);
  const sight = intent && (await observe(view, record, intent));
  if (sight?.lost.length === 0) return { live, results: [...results, ...(await finish(view, take, sight))] };
  const news = warnings(
    sight ? [`A move of ${table} that was under way is given up. ${describeLoss(table, sight.lost)}`] : [],
  );
  await take({ news, record: (ledger) => ledger.saveTable({ ...record, pending: undefined }) });
  // Readers may have some of it, which the marks then tell.
  return catchUp(view, take, table);
}

/** The table has to be settled. */
export async function makeMove(view: View, take: Take, record: TableRecord, intent: Intent): Promise<Result[]> {
  const announced = { ...record, pending: intent };
  const sight = await observe(view, announced, intent);
  if (sight.lost.length > 0) throw new DataLost(record.name, sight.lost);
  await take({ record: (ledger) => ledger.saveTable(announced) });
  return finish(view, take, sight);
}

interface Sight {
  record: TableRecord;
  intent: Intent;
  before: Slice | undefined;
  lost: Placed[];
}

async function observe({ ledger, ports }: View, record: TableRecord, intent: Intent): Promise<Sight> {
  const { move, version, schema } = intent;
  const named = [...move.displaced, ...move.pointed];
  const only = version?.replace === 'all' ? undefined : named.map(({ values }) => values);
  const also = [...new Set([move, ...named].map(({ attemptId }) => attemptId))];
  const before = await (await ledger.slices(record)).one(move.slice, { only, also });
  const pointed = new Set(move.pointed.map(keyOf));
  const targets = afterMove(before, intent, move.at).pointers.filter((pointer) => pointed.has(keyOf(pointer)));
  return { record, intent, before, lost: await TABLE_KINDS[record.kind].lost(ports.store, targets, schema.shape) };
}

async function finish(view: View, take: Take, { record, intent, before }: Sight): Promise<Result[]> {
  const { move } = intent;
  const kind = TABLE_KINDS[record.kind];
  const slice = afterMove(before, intent, move.at);
  const next = recordAfter(record, intent, before, slice);
  const sources = sourcesFor(view, record.name, intent.adopt);
  const { write, repairs } = await kind.findMove(sources, next, { before: record, slice, move });
  return take({
    steps: [...repairs, stepFor(view, intent, slice)],
    results: [{ kind: 'moved', move }],
    act: ({ ports }) => kind.write(ports, write),
    async record(ledger) {
      await ledger.addMove(move);
      // Readers have left the displaced versions only now, however long the move was held up.
      await ledger.saveSlices(next, [{ before, after: afterMove(before, intent, view.ports.clock.now()) }]);
    },
  });
}

function stepFor({ ledger }: View, { move }: Intent, after: Slice): TableStep {
  const { table, slice, attemptId, jobId, runTime, requestedBy = 'someone' } = move;
  const partitions = move.pointed.filter(({ values }) => values.length > 0).length;
  const reason = `${requestedBy} asked`;
  if (move.kind === 'rollback') return { kind: 'roll-back', table, slice, attemptId, partitions, reason };
  if (move.kind !== 'publish') {
    const why = move.kind === 'expire' ? 'it is past `expireAfter`' : reason;
    return { kind: 'drop-partitions', table, slice, partitions: move.displaced.length, reason: why };
  }
  const { location, rows } = versionOf(after, attemptId);
  const job = ledger.records.jobs.get(jobId)?.name ?? jobId;
  return {
    kind: 'publish',
    table,
    slice,
    attemptId,
    location,
    rows,
    partitions,
    reason: `${job} succeeded for ${runTime}`,
  };
}
