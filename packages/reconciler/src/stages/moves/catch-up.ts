import { MARK, outputOf, type TableName, tableRoot } from '@runyard/catalog';
import { DAY_MS } from '@runyard/core';
import { latestOf, newId } from '../../ids.ts';
import { UnreadableDocument } from '../../ledger/codec.ts';
import type { Slice, TableRecord } from '../../ledger/documents/index.ts';
import { recordNamed } from '../../ledger/reader.ts';
import { ownershipOf } from '../../ownership.ts';
import { inParallel } from '../../parallel.ts';
import type { Result } from '../../pass/results.ts';
import { type Take, type View, warnings } from '../../pass/stage.ts';
import type { LiveTable } from '../../ports/index.ts';
import { sourcesFor } from '../../tables/claim.ts';
import { kindNameOf, TABLE_KINDS } from '../../tables/kinds.ts';
import { hasMovedOn, moveIn, sequenceIn } from '../../tables/marks.ts';
import { missedBy, planRecovery, type Writer } from '../../tables/recovery.ts';
import { describeSlice } from '../../tables/slices.ts';

const USUAL_RETENTION = { versions: 3, forMs: 7 * DAY_MS };

/**
 * Rebuilds a table's slices from its marks where those are ahead (P9). Unless it is `thorough`, the table's own marks
 * decide whether its partitions' are looked at. Those of format 1 have no number, so a table whose slices still lie in
 * that format always gets that look, once, and its slices then go into pages.
 */
export async function catchUp(
  view: View,
  take: Take,
  table: TableName,
  { thorough = false, evenIfDamaged = false } = {},
): Promise<{ live?: LiveTable; results: Result[] }> {
  const { catalog, ledger, ports } = view;
  const sources = sourcesFor(view, table);
  const known = ledger.table(table);
  const live = await ports.tables.getTable(table);
  const migrate = async (): Promise<{ live?: LiveTable; results: Result[] }> => ({
    live,
    results: known && !known.pages ? await take({ record: (writable) => writable.saveSlices(known, []) }) : [],
  });
  if (!live) return migrate();
  const ownership = ownershipOf(live.parameters, sources.claim.owner);
  // A table that has lost its marks is about to be taken over again, and its partitions may still have theirs.
  const isRetaken =
    ownership === 'unmarked' &&
    sources.claim.adopt &&
    live.format !== undefined &&
    live.partitionKeys.length > 0 &&
    (thorough || known?.schema !== undefined);
  if (ownership !== 'ours' && !isRetaken) return migrate();
  const isBehind = hasMovedOn(live, known, sources.claim.owner);
  if (!isBehind && known?.pages && !thorough && !isRetaken) return migrate();

  const output = outputOf(catalog, table)?.output;
  const kind = kindNameOf(output ?? { format: 'parquet' });
  const blank: TableRecord = {
    name: table,
    kind,
    root: tableRoot(catalog.environment, table),
    inherited: false,
    pages: [],
    sequence: 0,
  };
  const before = (known && (await slicesOf(view, known, evenIfDamaged))) ?? { record: blank, slices: [] };
  const { record, slices } = before;
  const { id: moveId, drops, inherited, retired } = moveIn(live.parameters) ?? {};
  const lead = isBehind || record === blank ? { sequence: sequenceIn(live.parameters), moveId, drops } : undefined;
  const fixedKeys = record.fixedKeys ?? output?.partition.length ?? 0;
  const isMissed = missedBy(record, slices, lead);
  const marked = await TABLE_KINDS[record.kind].readMarks(sources, live, { root: record.root, fixedKeys, isMissed });
  if ((!lead || isRetaken) && marked.missed.length === 0) return migrate();

  const writer = writerOf(view, record, slices);
  const stamp = { id: newId(ports, latestOf([moveId, record.moveId])), at: ports.clock.now() };
  // An earlier Runyard's marks do not say whether it took the table over, or someone has added to it since.
  const isInherited = record === blank ? (inherited ?? marked.hasForeign) : record.inherited;
  const told = {
    ...marked,
    lead,
    isInherited,
    retired,
    description: live.description,
    commit: live.parameters[MARK.commit],
  };
  const recovery = planRecovery(before, told, writer, stamp);
  const reason = known ? 'its marks are ahead of the ledger' : 'the ledger has no record of it';
  const results = await take({
    steps: [{ kind: 'recover-table', table, partitions: marked.missed.length, gone: recovery.gone, reason }],
    news: warnings(recovery.unfinished.map((name) => cutShort(describeSlice({ table, name })))),
    async record(writable) {
      await writable.addManifest(stamp.id, writer.output, { shape: marked.shape, partitions: [] });
      // A slice that is new to the ledger has no past that a move could lead back to.
      const moves = recovery.changes.flatMap((change) => (change.before ? change.move : []));
      await inParallel(moves, (move) => writable.addMove(move));
      await writable.saveSlices(recovery.record, recovery.changes);
    },
  });
  return { live, results };
}

/** `undefined` if they cannot be read, and may be given up. */
async function slicesOf(
  { ledger }: View,
  record: TableRecord,
  evenIfDamaged: boolean,
): Promise<{ record: TableRecord; slices: Slice[] } | undefined> {
  try {
    return { record, slices: await (await ledger.slices(record)).whole() };
  } catch (error) {
    if (evenIfDamaged && error instanceof UnreadableDocument) return undefined;
    throw error;
  }
}

function cutShort(slice: string): string {
  return `The last publication of ${slice} was cut short, so readers may have only part of it. Unless its attempt is still open, run its job again.`;
}

function writerOf({ catalog, ledger }: View, { name, kind }: TableRecord, slices: readonly Slice[]): Writer {
  const declared = outputOf(catalog, name);
  if (!declared) {
    const { jobId = '', output = '', replace = 'all', retain = USUAL_RETENTION } = slices.at(-1)?.versions.at(-1) ?? {};
    return { kind, jobId, output, replace, retain };
  }
  const { job, output } = declared;
  const jobId =
    (recordNamed(ledger.records.jobs, job.name) ?? recordNamed(ledger.records.jobs, job.renamedFrom ?? job.name))?.id ??
    job.name;
  return { kind, jobId, output: output.name, replace: output.replace, retain: output.retain };
}
