import { DAY_MS, type HiveType, parseType } from '@runyard/core';
import { hiveColumns, type Store, type StoredObject } from '@runyard/reconciler';
import { parquetMetadataAsync, parquetReadObjects, parquetSchema, type AsyncBuffer } from 'hyparquet';
import { integerValue, numberValue, valueOf, type Row, type CellValue } from './values.ts';

const FOOTER_GUESS_BYTES = 16 * 1024;

/** The library's own would give a `Date`, which has no microseconds. */
const PARSERS = {
  dateFromDays: (days: number) => new Date(days * DAY_MS).toISOString().replace(/T.*/, ''),
  timestampFromMilliseconds: (millis: bigint) => timestampAt(millis * 1000n),
  timestampFromMicroseconds: timestampAt,
  timestampFromNanoseconds: (nanos: bigint) => timestampAt(nanos / 1000n),
  jsonFromBytes: (bytes: Uint8Array) => Buffer.from(bytes).toString(),
};

export async function parquetRowCount(store: Store, file: StoredObject): Promise<number> {
  return Number((await footerOf(bufferOf(store, file))).num_rows);
}

/** A file's first rows, under its own column names in lower case. */
export async function parquetRows(store: Store, object: StoredObject, limit: number): Promise<Row[]> {
  const file = bufferOf(store, object);
  const metadata = await footerOf(file);
  const fields = hiveColumns(parquetSchema(metadata)).flatMap(({ name, type: text }) => {
    const type = parseType(text);
    return type ? [{ name, type }] : [];
  });
  // The library rounds a decimal to a double, so it is asked for the unscaled integer.
  for (const element of metadata.schema) {
    if (element.converted_type === 'DECIMAL') delete element.converted_type;
  }
  const { compressors } = await import('hyparquet-compressors');
  const rowEnd = Math.min(limit, Number(metadata.num_rows));
  const rows = await parquetReadObjects({ file, metadata, compressors, rowEnd, parsers: PARSERS, utf8: false });
  const type: HiveType = { kind: 'struct', fields };
  return rows.map((row) => valueOf(row, type, primitiveOf) as Row);
}

function footerOf(file: AsyncBuffer): ReturnType<typeof parquetMetadataAsync> {
  return parquetMetadataAsync(file, { initialFetchSize: FOOTER_GUESS_BYTES, geoparquet: false });
}

function bufferOf(store: Store, { location, size }: StoredObject): AsyncBuffer {
  return {
    byteLength: size,
    slice: async (start, end = size) => new Uint8Array(await store.readRange(location, start, end)).buffer,
  };
}

function primitiveOf(raw: unknown, type: string): CellValue {
  const scale = /^decimal\(\d+,(\d+)\)$/.exec(type)?.[1];
  if (scale !== undefined) return decimalOf(raw as Uint8Array | number | bigint, Number(scale));
  if (raw instanceof Uint8Array) return Buffer.from(raw).toString('base64');
  if (typeof raw === 'bigint') return integerValue(raw);
  if (typeof raw === 'number') return numberValue(type === 'float' ? shortestFloat(raw) : raw);
  return raw as string | boolean;
}

function decimalOf(raw: Uint8Array | number | bigint, scale: number): string {
  const unscaled =
    raw instanceof Uint8Array
      ? BigInt.asIntN(raw.length * 8, BigInt(`0x0${Buffer.from(raw).toString('hex')}`))
      : BigInt(raw);
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  const point = digits.length - scale;
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, point)}${scale > 0 ? '.' : ''}${digits.slice(point)}`;
}

/** 0.1, and not the 0.10000000149011612 that the same 32 bits are as a double. */
function shortestFloat(value: number): number {
  const candidates = [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)));
  return candidates.find((candidate) => Math.fround(candidate) === value) ?? value;
}

function timestampAt(micros: bigint): string {
  const rest = ((micros % 1000n) + 1000n) % 1000n;
  const text = new Date(Number((micros - rest) / 1000n)).toISOString();
  return rest === 0n ? text : text.replace('Z', `${String(rest).padStart(3, '0')}Z`);
}
