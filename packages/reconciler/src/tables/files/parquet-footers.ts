import { type Column, messageOf } from '@runyard/core';
import { parquetMetadata, parquetSchema } from 'hyparquet';
import pMap from 'p-map';
import type { ReadOnlyStore, StoredObject } from '../../ports/index.ts';
import { UnfitOutput } from '../checks/unfit-output.ts';
import type { DataFolder } from './layout.ts';
import { hiveColumns } from './parquet-types.ts';

const CONCURRENT_READS = 32;
/** Holds most footers whole, so that a file costs one request. */
const TAIL_BYTES = 16 * 1024;
const MAX_FOOTER_BYTES = 64 * 1024 * 1024;
const MAGIC = 'PAR1';
/** A file ends in the length of its footer and the magic. */
const TRAILER_BYTES = 8;

export interface ParquetContents {
  /** Left out when there is no file to take them from. */
  columns?: Column[];
  rowsByPath: Map<string, number>;
}

/** Counts rows and finds the columns. A footer is never compressed, so the codec does not matter. */
export async function readFooters(
  store: ReadOnlyStore,
  location: string,
  folders: DataFolder[],
): Promise<ParquetContents> {
  const [first, ...others] = folders.flatMap(({ path, files }) =>
    files.map((file) => ({ path, file, name: file.location.slice(location.length) })),
  );
  const rowsByPath = new Map<string, number>();
  if (!first) return { rowsByPath };

  const model = await readFooter(store, first.file, first.name);
  rowsByPath.set(first.path, model.rows);
  await pMap(
    others,
    async ({ path, file, name }) => {
      const { columns, rows } = await readFooter(store, file, name);
      const difference = firstDifference(model.columns, columns);
      if (difference) {
        const { column, left, right } = difference;
        throw new UnfitOutput(
          `has files that disagree: ${column} is ${left} in ${first.name} and ${right} in ${name}.`,
        );
      }
      rowsByPath.set(path, (rowsByPath.get(path) ?? 0) + rows);
    },
    { concurrency: CONCURRENT_READS },
  );
  return { columns: model.columns, rowsByPath };
}

async function readFooter(
  store: ReadOnlyStore,
  file: StoredObject,
  name: string,
): Promise<{ columns: Column[]; rows: number }> {
  const unreadable = (why: string): UnfitOutput => new UnfitOutput(`has a file that is not Parquet: ${name} (${why}).`);
  if (file.size < MAGIC.length + TRAILER_BYTES) throw unreadable(`it has ${file.size} bytes`);

  let tail = await store.readRange(file.location, Math.max(0, file.size - TAIL_BYTES), file.size);
  if (String.fromCharCode(...tail.subarray(-MAGIC.length)) !== MAGIC) {
    throw unreadable('it is cut short, encrypted or in another format');
  }
  const length = new DataView(tail.buffer, tail.byteOffset).getUint32(tail.length - TRAILER_BYTES, true);
  if (length > Math.min(MAX_FOOTER_BYTES, file.size - TRAILER_BYTES)) {
    throw unreadable(`its footer claims ${length} bytes`);
  }
  if (length + TRAILER_BYTES > tail.length) {
    tail = await store.readRange(file.location, file.size - length - TRAILER_BYTES, file.size);
  }
  try {
    const metadata = parquetMetadata(tail, { geoparquet: false });
    return { columns: hiveColumns(parquetSchema(metadata)), rows: Number(metadata.num_rows) };
  } catch (error) {
    throw error instanceof UnfitOutput ? error : unreadable(`its footer is damaged: ${messageOf(error)}`);
  }
}

/** Readers match Parquet columns by name, so their order is free. */
function firstDifference(left: Column[], right: Column[]): { column: string; left: string; right: string } | undefined {
  const leftTypes = new Map(left.map(({ name, type }) => [name, type]));
  const rightTypes = new Map(right.map(({ name, type }) => [name, type]));
  const column = [...left, ...right].find(({ name }) => leftTypes.get(name) !== rightTypes.get(name))?.name;
  if (column === undefined) return undefined;
  return { column, left: leftTypes.get(column) ?? 'missing', right: rightTypes.get(column) ?? 'missing' };
}
