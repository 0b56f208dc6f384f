// A look at data that was verified long ago: whether it is still there, and what its marks no longer say of it.
import { groupBy } from '@runyard/core';
import type { Placed, TableShape } from '../../ledger/documents/index.ts';
import { inParallel } from '../../parallel.ts';
import { PortError, type ReadOnlyStore, type StoredObject } from '../../ports/index.ts';
import { UnfitOutput } from '../checks/unfit-output.ts';
import { isData } from './layout.ts';
import { readFooters } from './parquet-footers.ts';

/** One listing for each attempt. Where the files were never counted, a `shape` lets Parquet's footers be read. */
export async function lost(store: ReadOnlyStore, pointers: readonly Placed[], shape?: TableShape): Promise<Placed[]> {
  const expecting = pointers.filter(({ files, rows }) => (files ?? rows) > 0);
  const found = await inParallel(
    groupBy(expecting, ({ source }) => source.location),
    async ([location, own]) => {
      const folders = await foldersIn(store, location, own.length === 1 ? own[0]?.path : '');
      const uncounted = own.filter(({ files }) => files === undefined).map(({ path }) => path);
      const rows = shape && (await rowsIn(store, shape, location, folders, uncounted));
      return own.filter((pointer) => {
        const files = folders.get(pointer.path)?.length ?? 0;
        return files < (pointer.files ?? 1) || (rows?.get(pointer.path) ?? Infinity) < pointer.rows;
      });
    },
  );
  return found.flat();
}

/** Fills in what the marks of an earlier Runyard do not say. Only Parquet gives its rows away. */
export async function measured(
  store: ReadOnlyStore,
  shape: TableShape,
  pointers: readonly Placed[],
): Promise<Placed[]> {
  const found = await inParallel(
    groupBy(pointers, ({ source }) => source.location),
    async ([location, own]) => {
      if (own.every(({ source }) => source.partitions !== undefined)) return own;
      const folders = await foldersIn(store, location);
      const rows = await rowsIn(store, shape, location, folders, [...folders.keys()]);
      const partitions = [...folders.keys()].filter((path) => path === '' || rows?.get(path) !== 0).length;
      return own.map((pointer) => ({
        ...pointer,
        rows: Math.max(pointer.rows, rows?.get(pointer.path) ?? 0),
        // Files that are gone already must not pass for an empty partition.
        files: folders.get(pointer.path)?.length ?? 1,
        source: { ...pointer.source, partitions: Math.max(partitions, own.length) },
      }));
    },
  );
  return found.flat();
}

/** The data files, by their folder's path below the location. */
async function foldersIn(store: ReadOnlyStore, location: string, below = ''): Promise<Map<string, StoredObject[]>> {
  const files = (await store.list(location + below)).filter((file) => isData(file.location.slice(location.length)));
  return groupBy(files, (file) => file.location.slice(location.length, file.location.lastIndexOf('/') + 1));
}

async function rowsIn(
  store: ReadOnlyStore,
  { format }: TableShape,
  location: string,
  folders: ReadonlyMap<string, StoredObject[]>,
  paths: readonly string[],
): Promise<Map<string, number> | undefined> {
  if (format !== 'parquet') return undefined;
  try {
    const wanted = paths.map((path) => ({ path, values: [], files: folders.get(path) ?? [] }));
    return (await readFooters(store, location, wanted)).rowsByPath;
  } catch (error) {
    // The files may be older than the table's format, and the role of `plan` may list them and not read them.
    if (error instanceof UnfitOutput || (error instanceof PortError && error.kind === 'refused')) return undefined;
    throw error;
  }
}
