import type { AttemptOutput } from '../../ledger/documents/attempt.ts';
import type { StoredObject } from '../../ports/store.ts';
import { UnfitOutput } from '../checks/unfit-output.ts';
import { unescapePartitionValue } from '../hive-path.ts';
import { checkPartitionValue } from './partition-values.ts';

/** A folder that holds data files. */
export interface DataFolder {
  /** As listed, below the output's location: empty, or ending in `/`. */
  path: string;
  /** Decoded, for the `partitionBy` keys. */
  values: string[];
  files: StoredObject[];
}

const STAGING_FOLDER = /^(_temporary$|\.spark-staging-|\.hive-staging|__magic)/;
const FORMAT_IN_NAME = /\.(parquet|orc|csv|json)(\.(gz|bz2|deflate|snappy|lz4|zst))?$/;

/** Sorts a listing of an output's location into its partitions, leaving out what readers skip. */
export function dataFolders(output: AttemptOutput, listing: readonly StoredObject[]): DataFolder[] {
  const listed = new Set(listing.map((object) => object.location));
  const filesByPath = new Map<string, StoredObject[]>();
  for (const object of listing) {
    const relative = object.location.slice(output.location.length);
    const folders = relative.split('/');
    const name = folders.pop() ?? '';
    if (name === '' || name.endsWith('_$folder$')) continue;

    const staging = folders.findIndex((folder) => STAGING_FOLDER.test(folder));
    // Beside a _SUCCESS, a staging folder is only what a killed or speculative task left behind.
    if (staging >= 0 && !listed.has(`${output.location}${pathOf(folders.slice(0, staging))}_SUCCESS`)) {
      throw new UnfitOutput(
        `holds an unfinished commit, ${pathOf(folders.slice(0, staging + 1))}, so rows may be missing. ` +
          'Did the job catch an error from a write, or exit before it had ended?',
      );
    }
    if (!isData(relative)) continue;

    const format = FORMAT_IN_NAME.exec(name)?.[1];
    // Parquet is judged by its footer, whatever the file is called.
    if (output.format !== 'parquet' && format !== undefined && format !== output.format) {
      throw new UnfitOutput(`is declared as ${output.format}, but the job wrote ${relative}.`);
    }
    const path = pathOf(folders);
    const files = filesByPath.get(path);
    if (files) files.push(object);
    else filesByPath.set(path, [object]);
  }

  const pathsByMeaning = new Map<string, string>();
  return [...filesByPath].map(([path, files]) => {
    const values = valuesOf(output, path);
    const meaning = JSON.stringify(output.partitionBy.map((key, at) => checkPartitionValue(key, values[at] ?? '')));
    const twin = pathsByMeaning.get(meaning);
    if (twin !== undefined) throw new UnfitOutput(`has two folders for one partition: ${twin} and ${path}.`);
    pathsByMeaning.set(meaning, path);
    return { path, values, files };
  });
}

/** Whether readers take the file at this path, below an output's location, for data. */
export function isData(path: string): boolean {
  return !/(^|\/)[_.]|(^|\/|_\$folder\$)$/.test(path);
}

function pathOf(folders: readonly string[]): string {
  return folders.map((folder) => `${folder}/`).join('');
}

function valuesOf(output: AttemptOutput, path: string): string[] {
  const folders = path.split('/').slice(0, -1);
  const keys = folders.map((folder) => /^([^=]+)=/.exec(folder)?.[1]?.toLowerCase());
  const declared = output.partitionBy.map((key) => key.name);
  if (keys.length === declared.length && keys.every((key, index) => key === declared[index])) {
    return folders.map((folder) => unescapePartitionValue(folder.slice(folder.indexOf('=') + 1)));
  }

  const found = path === '' ? 'has data files right in its location' : `has data files in the folder ${path}`;
  const fixed = output.fixed.find((key) => keys.includes(key.name));
  if (fixed) {
    throw new UnfitOutput(
      `${found}, but the run fixes ${fixed.name}, so it is not a folder. Take it out of the job's partitionBy().`,
    );
  }
  if (declared.length > 0) {
    const expected = pathOf(declared.map((key) => `${key}=…`));
    throw new UnfitOutput(`${found}, but its partitionBy puts them in ${expected}.`);
  }
  throw new UnfitOutput(
    keys.includes(undefined)
      ? `${found}, where readers would not find them. Write right into the output's location.`
      : `${found}. Declare partitionBy: [${keys.join(', ')}] on the output, or write without partitions.`,
  );
}
