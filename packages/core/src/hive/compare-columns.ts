import type { Column, Format } from './column.ts';
import { formatType, type HiveType, parseType } from './hive-type.ts';

export interface ColumnChange {
  /** A nested field reads `address.city`. */
  column: string;
  /** Follows the column's name: "is added as string". */
  description: string;
  /** Whether a query that worked, or data written before the change, would stop being readable. */
  breaking: boolean;
}

interface Field {
  name: string;
  type: HiveType;
}

const INTEGERS = ['tinyint', 'smallint', 'int', 'bigint'];

/** How a schema changes. Readers match the columns of Parquet and ORC by name, and those of CSV and JSON by position. */
export function compareColumns(before: Column[], after: Column[], format: Format): ColumnChange[] {
  const positional = format === 'csv' || format === 'json';
  return compareFields(
    before.map(toField),
    after.map(toField),
    '',
    positional ? `${format.toUpperCase()} columns` : undefined,
  );
}

function toField({ name, type }: Column): Field {
  // A table that someone else made may hold a type that is unknown here. It still compares by its spelling.
  return { name: name.toLowerCase(), type: parseType(type) ?? { kind: 'primitive', name: type.toLowerCase() } };
}

/** `positional` names what is matched by position, where anything is. */
function compareFields(
  before: Field[],
  after: Field[],
  prefix: string,
  positional: string | undefined,
): ColumnChange[] {
  const old = new Map(before.map((field, position) => [field.name, { ...field, position }]));
  const kept = new Set(after.map((field) => field.name));
  const changes: ColumnChange[] = before
    .filter(({ name }) => !kept.has(name))
    .map(({ name }) => ({ column: prefix + name, description: 'is removed', breaking: true }));

  const lastKept = after.findLastIndex(({ name }) => old.has(name));
  const oldOrder = before.filter(({ name }) => kept.has(name));
  let keptSoFar = 0;
  for (const [position, { name, type }] of after.entries()) {
    const column = prefix + name;
    const previous = old.get(name);
    if (!previous) {
      const breaking = positional !== undefined && position < lastKept;
      const where = breaking ? ` before the end, and ${positional} are matched by position` : '';
      changes.push({ column, description: `is added as ${formatType(type)}${where}`, breaking });
      continue;
    }
    const reordered = oldOrder[keptSoFar++]?.name !== name && previous.position !== position;
    if (reordered && positional !== undefined) {
      const description = `moves from position ${previous.position + 1} to ${position + 1}, and ${positional} are matched by position`;
      changes.push({ column, description, breaking: true });
    }
    changes.push(...compareTypes(previous.type, type, column));
  }
  return changes;
}

function compareTypes(before: HiveType, after: HiveType, column: string): ColumnChange[] {
  if (before.kind === 'struct' && after.kind === 'struct') {
    // Athena checks a partition's struct against the table's field by field in order, whatever the format.
    return compareFields(before.fields, after.fields, `${column}.`, "a struct's fields");
  }
  if (before.kind === 'array' && after.kind === 'array')
    return compareTypes(before.element, after.element, `${column}[]`);
  if (before.kind === 'map' && after.kind === 'map') {
    return [
      ...compareTypes(before.key, after.key, `${column}.key`),
      ...compareTypes(before.value, after.value, `${column}.value`),
    ];
  }
  const [from, to] = [formatType(before), formatType(after)];
  if (from === to) return [];
  const breaking = !widens(from, to);
  return [{ column, description: `${breaking ? 'changes' : 'widens'} from ${from} to ${to}`, breaking }];
}

function widens(from: string, to: string): boolean {
  if (INTEGERS.includes(from)) return INTEGERS.indexOf(to) > INTEGERS.indexOf(from);
  return textLength(to) > textLength(from);
}

/** NaN, which compares as false, for anything but text of varying length. */
function textLength(type: string): number {
  return type === 'string' ? Infinity : Number(/^varchar\((\d+)\)$/.exec(type)?.[1]);
}
