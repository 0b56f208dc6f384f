import { UserError } from '@runyard/core';
import type { Placed } from '../../ledger/documents/index.ts';
import { ownershipOf } from '../../ownership.ts';
import type { LiveTable } from '../../ports/index.ts';
import { partitionPath } from '../hive-path.ts';
import type { Marked, MarkSearch, TableSources } from '../kind.ts';
import { moveIn, pointerIn } from '../marks.ts';
import { keyOf } from '../slices.ts';
import { measured } from './folders.ts';

export async function readMarks(
  { tables, store, claim }: TableSources,
  live: LiveTable,
  search: MarkSearch,
): Promise<Marked> {
  const { name, format, csv, columns, partitionKeys } = live;
  if (format === undefined) {
    throw new UserError(`The table ${name} is no longer a plain table of files, so it cannot be recovered.`, {
      hint: 'Put its format back, or write to another table.',
    });
  }
  const shape = { format, ...(csv && { csv }), columns, partitionKeys };
  const all = partitionKeys.length > 0 ? await tables.listPartitions(name) : [{ ...live, values: [] }];
  const ours = all.flatMap(({ values, location, parameters }) => {
    const pointer = ownershipOf(parameters, claim.owner) === 'ours' ? pointerIn(parameters) : undefined;
    return pointer ? { ...pointer, values, ...split(location, pointer.attemptId) } : [];
  });

  // The keys that the run fixes are no folders. Only an earlier Runyard's marks do not say how many they are.
  const deepest = ours.reduce((most, { path }) => Math.max(most, depthOf(path)), -1);
  const { fixedKeys = deepest < 0 ? search.fixedKeys : Math.max(0, partitionKeys.length - deepest) } =
    moveIn(live.parameters) ?? {};
  const folderKeys = partitionKeys.slice(fixedKeys).map((key) => key.name);
  const pointers = ours.map(({ location, path, source, ...pointer }): Placed => {
    // Someone has moved it by hand, and its marks still say whose data belongs there.
    const usual = folderKeys.length === 0 ? '' : `${partitionPath(folderKeys, pointer.values.slice(fixedKeys))}/`;
    return {
      ...pointer,
      path: path !== undefined && depthOf(path) === folderKeys.length ? path : usual,
      source: { ...source, location: location ?? `${search.root}${pointer.attemptId}/` },
    };
  });
  return {
    shape,
    fixedKeys,
    missed: await measured(store, shape, pointers.filter(search.isMissed)),
    present: new Set(all.map(keyOf)),
    hasForeign: ours.length < all.length,
  };
}

function depthOf(path: string | undefined): number {
  return path === undefined ? -1 : path.split('/').length - 1;
}

/** Into the attempt's folder and the path below it, if it lies in that attempt's folder. */
function split(location: string, attemptId: string): { location?: string; path?: string } {
  const at = location.indexOf(`/${attemptId}/`);
  const end = at + attemptId.length + 2;
  return at < 0 ? {} : { location: location.slice(0, end), path: location.slice(end) };
}
