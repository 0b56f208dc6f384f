// A move takes three writes. The table's record announces it, the slice's record makes it so, and the table catalog
// follows. After a crash the announcement is what tells the next pass to look (P7).
import type { TableName } from '@runyard/catalog';
import { type Instant, MINUTE_MS, msBetween } from '@runyard/core';
import type { TableStep } from '../../events/steps.ts';
import { tableSubject } from '../../events/subjects.ts';
import { newId } from '../../ids.ts';
import type { Stored } from '../../ledger/document-io.ts';
import type { SliceRecord, TableRecord } from '../../ledger/documents/index.ts';
import type { Ledger } from '../../ledger/ledger.ts';
import { eachIsolated, type Result } from '../../pass/results.ts';
import type { Change, Stage, Take, View } from '../../pass/stage.ts';
import type { ReadOnlyPorts } from '../../ports/index.ts';
import { sourcesFor } from '../../tables/claim.ts';
import type { MoveStamp, SliceState } from '../../tables/kind.ts';
import { TABLE_KINDS } from '../../tables/kinds.ts';

export interface PlannedMove extends SliceState {
  record: TableRecord;
  /** The slice as it was read. */
  over: Stored<SliceRecord> | undefined;
  adopt: boolean;
  step: TableStep;
}

/** Finishes the moves that a dead process left. */
export const finishMoves: Stage = (view, take) => {
  const announced = [...view.ledger.records.tables.values()].filter(({ pending }) => pending);
  return eachIsolated(announced, tableSubject, ({ name }) => finishMove(view, take, name));
};

export function stampFor({ clock, host }: ReadOnlyPorts, record?: TableRecord, slice?: SliceRecord): MoveStamp {
  return { id: newId({ clock, host }, slice?.lastMove.id), sequence: (record?.sequence ?? 0) + 1, at: clock.now() };
}

export async function makeMove(view: View, take: Take, move: PlannedMove): Promise<Result[]> {
  const { record, slice, schema, over, adopt } = move;
  const announce = async (ledger: Ledger): Promise<void> => {
    await ledger.saveTable({ ...record, pending: { slice: slice.name, moveId: slice.lastMove.id, schema, adopt } });
    if (slice !== over?.value) await ledger.saveSlice(slice, over?.version);
  };
  await take({ record: announce });
  return finishMove(view, take, record.name, move);
}

/** Lets readers see the table's announced move, if it has one. */
export async function finishMove(view: View, take: Take, table: TableName, known?: PlannedMove): Promise<Result[]> {
  const { clock } = view.ports;
  const before = view.ledger.table(table);
  if (!before?.pending) return [];
  const { schema, moveId, adopt } = before.pending;
  const settled = { ...before, pending: undefined };
  const slice = known?.slice ?? (await view.ledger.slice(table, before.pending.slice))?.value;
  if (slice?.lastMove.id !== moveId) return take({ record: (ledger) => ledger.saveTable(settled) });

  const move = slice.lastMove;
  const kind = TABLE_KINDS[before.kind];
  const write = await kind.findMove(sourcesFor(view, table, adopt), before, { slice, schema });
  const record = async (ledger: Ledger): Promise<void> => {
    if (msBetween(move.at, clock.now()) > MINUTE_MS) await restartRetention(ledger, slice, clock.now());
    await ledger.addMove(move);
    const revisedAt = slice.versions.length > 1 ? move.at : before.revisedAt;
    await ledger.saveTable({ ...settled, schema, revisedAt, sequence: Math.max(before.sequence, move.sequence) });
  };
  const change: Change = { steps: known && [known.step], results: [{ kind: 'moved', move }] };
  return take({ ...change, act: ({ ports }) => kind.write(ports, write), record });
}

/** Readers stayed on the displaced versions for as long as the move was held up, so their retention counts from now. */
async function restartRetention(ledger: Ledger, { table, name, lastMove }: SliceRecord, now: Instant): Promise<void> {
  const stored = await ledger.slice(table, name);
  if (!stored) return;
  const versions = stored.value.versions.map((version) =>
    (version.replacedAt ?? '') >= lastMove.at ? { ...version, replacedAt: now } : version,
  );
  await ledger.saveSlice({ ...stored.value, versions }, stored.version);
}
