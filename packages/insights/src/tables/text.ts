// CSV and JSON lines, read as Hive's SerDes read them: one line is one row, whatever quotes it holds.
import type { CsvOptions } from '@runyard/catalog';
import { type Column, parseType } from '@runyard/core';
import type { Store, StoredObject } from '@runyard/reconciler';
import { parse } from 'csv-parse/sync';
import { contentOf } from '../streams/decompress.ts';
import { LineSplitter } from '../streams/lines.ts';
import { parseValue, valueOf, type Row, type CellValue } from './values.ts';

export interface TextShape {
  columns: Column[];
  /** Left out for JSON. */
  csv?: CsvOptions;
}

const LONGEST_ROW = 16 * 1024 * 1024;
const HADOOP_CODEC = /\.(bz2|deflate|snappy|lz4|lzo)$/;
const JSON_STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

export async function textRowCount(store: Store, file: StoredObject, shape: TextShape): Promise<number> {
  let count = 0;
  for await (const lines of dataLines(store, file, shape)) count += lines.length;
  return count;
}

export async function textRows(store: Store, file: StoredObject, shape: TextShape, limit: number): Promise<Row[]> {
  const { columns, csv } = shape;
  const rows: Row[] = [];
  for await (const lines of dataLines(store, file, shape)) {
    for (const line of lines.slice(0, limit - rows.length)) {
      rows.push(csv ? csvRow(line, columns, csv) : jsonRow(line, columns));
    }
    if (rows.length >= limit) break;
  }
  return rows;
}

async function* dataLines(store: Store, { location }: StoredObject, { csv }: TextShape): AsyncGenerator<string[]> {
  const codec = HADOOP_CODEC.exec(location)?.[1];
  if (codec) throw new Error(`it is compressed with ${codec}, and Runyard reads text only in gzip and zstd`);
  const splitter = new LineSplitter(LONGEST_ROW);
  let headerLines = csv?.header ? 1 : 0;
  const rowsIn = (lines: string[]): string[] => {
    if (lines.length > 0 && headerLines-- > 0) lines.shift();
    return lines.filter((line) => line !== '');
  };
  for await (const chunk of contentOf(store, location)) yield rowsIn(splitter.push(chunk));
  yield rowsIn(splitter.end());
}

function csvRow(line: string, columns: Column[], { sep, quote }: CsvOptions): Row {
  const [fields = []] =
    quote === undefined ? [line.split(sep)] : parse(line, { delimiter: sep, quote, escape: '\\', relax_quotes: true });
  return Object.fromEntries(
    columns.map(({ name, type }, index) => {
      const field = fields[index];
      return [name, field === undefined || field === '\\N' ? null : parseValue(field, type)];
    }),
  );
}

function jsonRow(line: string, columns: Column[]): Row {
  // Numbers are quoted first, or `JSON.parse` would round the long ones.
  const quoted = line.replace(JSON_STRING_OR_NUMBER, (token) => (token.startsWith('"') ? token : `"${token}"`));
  const fields = new Map(Object.entries(JSON.parse(quoted) as object).map(([name, raw]) => [name.toLowerCase(), raw]));
  const leaf = (raw: unknown, type: string): CellValue =>
    parseValue(typeof raw === 'string' ? raw : JSON.stringify(raw), type);
  return Object.fromEntries(columns.map(({ name, type }) => [name, valueOf(fields.get(name), parseType(type), leaf)]));
}
