import type { Column } from '@runyard/core';
import { parquetWriteBuffer, type SchemaElement } from 'hyparquet-writer';

export type Row = Record<string, unknown>;

interface ParquetType {
  element: Omit<SchemaElement, 'name'>;
  /** A value for the row of that number. */
  sample(index: number): unknown;
}

const TYPES: Record<string, ParquetType> = {
  string: { element: { type: 'BYTE_ARRAY', converted_type: 'UTF8' }, sample: (index) => `row ${index}` },
  boolean: { element: { type: 'BOOLEAN' }, sample: (index) => index % 2 === 0 },
  int: { element: { type: 'INT32' }, sample: (index) => index },
  bigint: { element: { type: 'INT64' }, sample: (index) => index },
  float: { element: { type: 'FLOAT' }, sample: (index) => index / 2 },
  double: { element: { type: 'DOUBLE' }, sample: (index) => index / 2 },
  date: { element: { type: 'INT32', converted_type: 'DATE' }, sample: (index) => new Date(index * 86_400_000) },
  timestamp: { element: { type: 'INT64', converted_type: 'TIMESTAMP_MICROS' }, sample: (index) => new Date(index) },
};

/** Columns from the way a definition writes them: `{ status: 'string' }`. */
export function columnsOf(types: Record<string, string>): Column[] {
  return Object.entries(types).map(([name, type]) => ({ name, type }));
}

/** A real Parquet file with flat columns, holding those rows, or that many made-up ones. */
export function aParquetFile(columns: readonly Column[] | Record<string, string>, rows: Row[] | number): Uint8Array {
  const list = Array.isArray(columns) ? (columns as Column[]) : columnsOf(columns as Record<string, string>);
  const data = typeof rows === 'number' ? someRows(list, rows) : rows;
  const schema: SchemaElement[] = [
    { name: 'spark_schema', num_children: list.length },
    ...list.map(({ name, type }): SchemaElement => ({ name, repetition_type: 'OPTIONAL', ...typeOf(type).element })),
  ];
  const columnData = list.map(({ name, type }) => ({
    name,
    data: data.map(({ [name]: value = null }) =>
      type === 'bigint' && typeof value === 'number' ? BigInt(value) : value,
    ),
  }));
  return new Uint8Array(parquetWriteBuffer({ schema, columnData, codec: 'UNCOMPRESSED' }));
}

export function someRows(columns: readonly Column[], count: number): Row[] {
  return Array.from({ length: count }, (_, index) =>
    Object.fromEntries(columns.map(({ name, type }) => [name, typeOf(type).sample(index + 1)])),
  );
}

function typeOf(type: string): ParquetType {
  const known = TYPES[type];
  if (known === undefined) throw new Error(`aParquetFile writes ${Object.keys(TYPES).join(', ')}, and not ${type}`);
  return known;
}
