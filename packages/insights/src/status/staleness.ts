import type { TableName } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import { type Pin, type SliceRecord, UnreadableDocument, type Version } from '@runyard/reconciler';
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

export type InputChange = 'republished' | 'rolled back';

/** Reads the slices only of tables downstream of a revision, so where nothing was ever revised it reads nothing. */
export async function findStale(
  { catalog, ledger, open }: LedgerSnapshot,
  jobs?: ReadonlySet<string>,
): Promise<{ stale: StaleData[]; damage: string[] }> {
  const suspects = new Set([...open.tables.values()].flatMap(({ name, revisedAt }) => (revisedAt ? [name] : [])));
  const loaded = new Map<TableName, Map<string, SliceRecord>>();
  const damage: string[] = [];
  const noteDamage = (error: unknown): SliceRecord[] => {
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
    for (const pin of version.pins) {
      const slice = suspects.has(pin.table) ? (await slicesOf(pin.table)).get(pin.slice) : undefined;
      const change = slice && changeSince(pin, version, slice);
      if (change ?? stale.has(`${pin.table} ${pin.attemptId}`)) {
        return { table: pin.table, slice: pin.slice, change: change ?? 'stale' };
      }
    }
    return undefined;
  };

  // Producers come first, so a job's inputs are judged before it is.
  for (const job of catalog.jobs.values()) {
    if (jobs && !jobs.has(job.name)) continue;
    if (!job.inputs.some((input) => input.kind === 'catalog' && suspects.has(input.table))) continue;
    for (const { table } of job.outputs) {
      for (const slice of (await slicesOf(table)).values()) {
        for (const version of currentVersions(slice)) {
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

/** How a pinned slice has changed for the consumer that pinned it, unless it has only moved on with time. */
export function changeSince(
  pin: Pin,
  consumer: { runTime: Instant; pins: readonly Pin[] },
  slice: SliceRecord,
): InputChange | undefined {
  const { newest, pointers, versions, lastMove } = slice;
  const isPinned = ({ attemptId }: { attemptId: string }): boolean =>
    consumer.pins.some((each) => each.attemptId === attemptId && each.table === pin.table);
  const keepsOthers = versions.find(({ attemptId }) => attemptId === pin.attemptId)?.replace === 'written';
  if (isPinned(newest) && (keepsOthers || pointers.every(isPinned))) return undefined;
  const isProgress = newest.cadence !== undefined && newest.runTime > pin.runTime && newest.runTime > consumer.runTime;
  if (isProgress) return undefined;
  return lastMove.kind === 'rollback' ? 'rolled back' : 'republished';
}

function currentVersions({ versions, pointers, newest }: SliceRecord): Version[] {
  // An empty publication has no pointer, and is what readers see all the same.
  const current = new Set([newest, ...pointers].map(({ attemptId }) => attemptId));
  return versions.filter(({ attemptId }) => current.has(attemptId));
}
