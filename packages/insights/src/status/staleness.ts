import { isPinned, type TableName } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import {
  changeSince,
  type InputChange,
  type SliceRecord,
  UnreadableDocument,
  type Version,
  visibleVersions,
} from '@runyard/reconciler';
import { pinsOf } from '../audit/publication.ts';
import type { LedgerSnapshot } from '../ledger-snapshot.ts';

/** Data that readers see, and that was built from an input that has changed since. */
export interface StaleData {
  job: string;
  table: TableName;
  slice: string;
  runTime: Instant;
  attemptId: string;
  input: { table: TableName; slice: string; change: InputChange | 'stale' };
}

/** Reads the slices only of tables downstream of a revision, so where nothing was ever revised it reads nothing. */
export async function findStale(
  snapshot: LedgerSnapshot,
  jobs?: ReadonlySet<string>,
): Promise<{ stale: StaleData[]; damage: string[] }> {
  const { catalog, ledger, open } = snapshot;
  const suspects = new Set([...open.tables.values()].flatMap(({ name, revisedAt }) => (revisedAt ? [name] : [])));
  const loaded = new Map<TableName, Map<string, SliceRecord>>();
  const damage: string[] = [];
  const noteDamage = (error: unknown): never[] => {
    if (!(error instanceof UnreadableDocument)) throw error;
    damage.push(error.message);
    return [];
  };
  const slicesOf = async (table: TableName): Promise<Map<string, SliceRecord>> => {
    const slices =
      loaded.get(table) ?? new Map((await ledger.slices(table).catch(noteDamage)).map((slice) => [slice.name, slice]));
    loaded.set(table, slices);
    return slices;
  };
  const stale = new Map<string, StaleData>();

  const changedInputOf = async (version: Version): Promise<StaleData['input'] | undefined> => {
    const pins = await pinsOf(snapshot, version).catch(noteDamage);
    for (const pin of pins) {
      const slice = suspects.has(pin.table) ? (await slicesOf(pin.table)).get(pin.slice) : undefined;
      const change = slice && changeSince(pin, { ...version, pins }, slice);
      if (change ?? stale.has(`${pin.table} ${pin.attemptId}`)) {
        return { table: pin.table, slice: pin.slice, change: change ?? 'stale' };
      }
    }
    return undefined;
  };

  // Producers come first, so a job's inputs are judged before it is.
  for (const job of catalog.jobs.values()) {
    if (jobs && !jobs.has(job.name)) continue;
    if (!job.inputs.some((input) => isPinned(input) && suspects.has(input.table))) continue;
    for (const { table } of job.outputs) {
      for (const slice of (await slicesOf(table)).values()) {
        for (const version of visibleVersions(slice)) {
          const input = await changedInputOf(version);
          if (!input) continue;
          const { runTime, attemptId } = version;
          stale.set(`${table} ${attemptId}`, { job: job.name, table, slice: slice.name, runTime, attemptId, input });
          suspects.add(table);
        }
      }
    }
  }
  return { stale: [...stale.values()], damage };
}
