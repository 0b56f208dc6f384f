// What tables and partitions carry beside the marks of ownership, so that they can outrank a ledger and rebuild one (P9).
import { MARK, type TableName } from '@runyard/catalog';
import * as v from 'valibot';
import { Count, Drops, InstantValue, type Placed, type TableRecord } from '../ledger/documents/index.ts';
import { Columns } from '../ledger/documents/values.ts';
import { marksOf, type Owner, ownershipOf } from '../ownership.ts';
import { type LiveTable, PortError } from '../ports/index.ts';

type Marks = Record<string, string>;

const MoveMark = v.object({
  id: v.string(),
  fixedKeys: v.optional(Count),
  inherited: v.optional(v.boolean()),
  drops: v.optional(Drops),
  /** Columns that the table has lost, and that its older partitions still hold. */
  retired: v.optional(Columns),
});

const DataMark = v.object({
  rows: Count,
  files: v.optional(Count),
  /** How many partitions the attempt wrote. */
  of: v.optional(Count),
  cadence: v.optional(v.string()),
  barredThrough: v.optional(v.string()),
});

/** Someone moved the table between the look at its marks and the write. */
export class LedgerBehind extends PortError {
  constructor(table: TableName) {
    super('transient', `${table} has moved on, and the ledger does not know of it.`, {
      hint: 'The next pass recovers it from its marks, and so does `runyard recover`.',
    });
  }
}

export function marksOfMoves({ sequence, moveId: id, fixedKeys, inherited, drops, schema }: TableRecord): Marks {
  const retired = schema?.retiredColumns.length ? schema.retiredColumns : undefined;
  return sequence === 0
    ? {}
    : { [MARK.sequence]: String(sequence), [MARK.move]: JSON.stringify({ id, fixedKeys, inherited, drops, retired }) };
}

export function marksOfPointer(owner: Owner, pointer: Placed): Marks {
  const { attemptId, sequence, rows, files, barredThrough, source } = pointer;
  return {
    ...marksOf(owner, source.commit),
    [MARK.attempt]: attemptId,
    [MARK.runTime]: source.runTime,
    [MARK.sequence]: String(sequence),
    [MARK.data]: JSON.stringify({ rows, files, of: source.partitions, cadence: source.cadence, barredThrough }),
  };
}

/** Whether they name the same attempt and move. What an earlier Runyard published has no number, and needs none. */
export function hasMarks(live: Marks, wanted: Marks): boolean {
  return live[MARK.attempt] === wanted[MARK.attempt] && sequenceIn(live) === sequenceIn(wanted);
}

export function sequenceIn(marks: Marks): number {
  return /^\d{1,15}$/.test(marks[MARK.sequence] ?? '') ? Number(marks[MARK.sequence]) : 0;
}

export function moveIn(marks: Marks): v.InferOutput<typeof MoveMark> | undefined {
  return parsed(MoveMark, marks[MARK.move]);
}

/** The pointer that these marks stand for, less where it is. Without a count of `files`, its rows are not known. */
export function pointerIn(
  marks: Marks,
): (Omit<Placed, 'values' | 'path' | 'source'> & { source: Omit<Placed['source'], 'location'> }) | undefined {
  const { [MARK.attempt]: attemptId = '', [MARK.runTime]: runTime, [MARK.commit]: commit = '' } = marks;
  if (!/^[\w-]+$/.test(attemptId) || !v.is(InstantValue, runTime)) return undefined;
  const { rows = 0, files, of: partitions, cadence, barredThrough } = parsed(DataMark, marks[MARK.data]) ?? {};
  const source = { commit, runTime, cadence, partitions };
  return { attemptId, sequence: sequenceIn(marks), rows, files, barredThrough, source };
}

/** Whether the table has seen a move that this record has not. Between the two, the higher number wins. */
export function hasMovedOn({ parameters }: LiveTable, record: TableRecord | undefined, owner: Owner): boolean {
  if (ownershipOf(parameters, owner) !== 'ours') return false;
  if (!record) return true;
  const [sequence, id] = [sequenceIn(parameters), moveIn(parameters)?.id];
  if (record.pending && 'move' in record.pending && id === record.pending.move.id) return false;
  // Two ledgers can each have made a move of the same number.
  return sequence > record.sequence || (sequence === record.sequence && id !== undefined && id !== record.moveId);
}

function parsed<T>(schema: v.GenericSchema<T>, text: string | undefined): T | undefined {
  const result = v.safeParse(v.pipe(v.string(), v.parseJson(), schema), text);
  return result.success ? result.output : undefined;
}
