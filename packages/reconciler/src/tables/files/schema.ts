import { isDeepStrictEqual } from 'node:util';
import { canonicalType, type Column, compareColumns } from '@runyard/core';
import type { AttemptOutput, TableSchema, TableShape } from '../../ledger/documents/index.ts';

export function shapeOf({ format, csv, fixed, partitionBy }: AttemptOutput, columns: Column[]): TableShape {
  const partitionKeys = [...fixed, ...partitionBy].map(({ name, type }) => ({ name, type }));
  return { format, ...(csv && { csv }), columns, partitionKeys };
}

/** How a change of shape would break the queries that readers have today. */
export function breakingChanges(before: TableShape, after: TableShape): string[] {
  if (before.format !== after.format) return [`the format changes from ${before.format} to ${after.format}`];
  if (!sameCsv(before, after)) return ['the CSV options change'];
  return compareColumns(folded(before.columns), after.columns, after.format)
    .filter(({ breaking }) => breaking)
    .map(({ column, description }) => `${column} ${description}`);
}

/** Why files of the shape `data`, which may also hold the `retired` columns, cannot be read through `table`. */
export function misfits(data: TableShape, table: TableShape, retired: readonly Column[] = []): string[] {
  if (table.format === 'csv' || table.format === 'json') return breakingChanges(data, table);
  // Where columns are matched by name, a table may lack some of a file's.
  const isRead = ({ name }: Column): boolean => table.columns.some((column) => column.name === name);
  return breakingChanges({ ...data, columns: folded([...data.columns, ...retired]).filter(isRead) }, table);
}

export function sameShape(a: TableShape, b: TableShape): boolean {
  return (
    a.format === b.format &&
    sameCsv(a, b) &&
    sameColumns(a.columns, b.columns) &&
    sameColumns(a.partitionKeys, b.partitionKeys)
  );
}

export function sameColumns(a: readonly Column[], b: readonly Column[]): boolean {
  return isDeepStrictEqual(folded(a), folded(b));
}

/** The table's schema once data of the schema `incoming` is published. `alone`: no other data stays in the table. */
export function nextSchema(
  current: TableSchema | undefined,
  incoming: Omit<TableSchema, 'retiredColumns'>,
  alone: boolean,
): TableSchema {
  // An attempt that was under way while a newer one changed the schema does not change it back (P4).
  if (current && incoming.attemptId < current.attemptId && misfits(incoming.shape, current.shape).length === 0)
    return current;
  if (!current || alone) return { ...incoming, retiredColumns: [] };
  const isKept = ({ name }: Column): boolean => incoming.shape.columns.some((column) => column.name === name);
  const retiredColumns = [...current.retiredColumns, ...current.shape.columns].filter((column) => !isKept(column));
  return { ...incoming, retiredColumns };
}

function sameCsv({ csv: a }: TableShape, { csv: b }: TableShape): boolean {
  return a?.header === b?.header && a?.sep === b?.sep && a?.quote === b?.quote;
}

function folded(columns: readonly Column[]): Column[] {
  return columns.map(({ name, type }) => ({ name: name.toLowerCase(), type: canonicalType(type) ?? type }));
}
