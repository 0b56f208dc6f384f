import { MARK } from '@runyard/catalog';
import type { Placed, PublishedTable, TableRecord } from '../../ledger/documents/index.ts';
import { marksOf, type Owner } from '../../ownership.ts';
import { type LiveTable, PortError, type TableDefinition, type Tables } from '../../ports/index.ts';
import type { Claim } from '../claim.ts';
import { hasMarks, hasMovedOn, LedgerBehind, marksOfMoves, marksOfPointer } from '../marks.ts';
import { refusalOf } from './claim.ts';
import { locationOf } from './pointers.ts';
import { sameShape } from './schema.ts';

const MOST_TRIES = 4;

export interface TableWrite {
  /** As it was observed. */
  live: LiveTable | undefined;
  claim: Claim;
  /** For a change that `differenceOf` does not look at. */
  force: boolean;
  /** The record that the write was planned from. */
  record: TableRecord;
}

/** The table as the ledger wants it. An unpartitioned one points where its only pointer does. */
export function definitionOf(owner: Owner, record: PublishedTable, pointer: Placed | undefined): TableDefinition {
  const { shape, description, commit } = record.schema;
  const table = { name: record.name, ...shape, description };
  return shape.partitionKeys.length === 0 && pointer
    ? {
        ...table,
        location: locationOf(pointer),
        parameters: { ...marksOfPointer(owner, pointer), ...marksOfMoves(record) },
      }
    : { ...table, location: record.root, parameters: { ...marksOf(owner, commit), ...marksOfMoves(record) } };
}

/** How the live table differs, if it does. A partitioned table's commit names its last change, and is not compared. */
export function differenceOf(wanted: TableDefinition, live: LiveTable | undefined): string | undefined {
  if (!live) return 'it is missing';
  if (live.location !== wanted.location) return `it pointed at ${live.location}`;
  if (!live.format || !sameShape({ ...live, format: live.format }, wanted)) return 'its schema or format differed';
  if (live.hidesPointers) return 'a setting made readers ignore its locations';
  const isMarked =
    MARK.commit in live.parameters &&
    [MARK.catalog, MARK.environment].every((mark) => live.parameters[mark] === wanted.parameters[mark]) &&
    hasMarks(live.parameters, wanted.parameters);
  return isMarked ? undefined : 'its marks differed';
}

/** Writes the table unless it is right, and returns only when it reads back right. */
export async function writeTable(tables: Tables, wanted: TableDefinition, write: TableWrite): Promise<void> {
  let { live, force: mustWrite } = write;
  for (let tries = 0; ; tries += 1) {
    const refusal = refusalOf(live, write.claim);
    if (refusal) throw refusal;
    if (live && hasMovedOn(live, write.record, write.claim.owner)) throw new LedgerBehind(wanted.name);
    const difference = differenceOf(wanted, live);
    if (difference === undefined && !mustWrite) return;
    if (tries === MOST_TRIES) {
      throw new PortError(
        'transient',
        `The table ${wanted.name} does not read back as written: ${difference ?? 'it keeps changing'}.`,
      );
    }
    // A conflict may be our own write, sent twice, so the next read decides.
    const result = live
      ? await tables.updateTable(mustWrite ? wanted : keepingCommit(wanted, live), live)
      : await createTable(tables, wanted, write.claim);
    if (result === 'done') mustWrite = false;
    live = await tables.getTable(wanted.name);
  }
}

/** A move of some partitions raises the sequence number, and is no change of their table (P8). */
function keepingCommit(wanted: TableDefinition, live: LiveTable): TableDefinition {
  const { [MARK.commit]: commit } = live.parameters;
  const parameters = { ...live.parameters, [MARK.sequence]: wanted.parameters[MARK.sequence] ?? '0' };
  const isSame = wanted.partitionKeys.length > 0 && differenceOf(wanted, { ...live, parameters }) === undefined;
  return isSame && commit !== undefined
    ? { ...wanted, parameters: { ...wanted.parameters, [MARK.commit]: commit } }
    : wanted;
}

async function createTable(tables: Tables, table: TableDefinition, claim: Claim): Promise<'done' | 'conflict'> {
  await tables.ensureDatabase(table.name.slice(0, table.name.indexOf('.')), marksOf(claim.owner, claim.commit));
  return tables.createTable(table);
}
