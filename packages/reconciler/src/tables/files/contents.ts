import type { Column } from '@runyard/core';
import type { AttemptOutput } from '../../ledger/documents/attempt.ts';
import type { ReadOnlyStore } from '../../ports/index.ts';
import { countOf, type Observations } from '../checks/checks.ts';
import type { OutputReport } from '../checks/inspection.ts';
import { whyUnreadable } from '../checks/samples.ts';
import { UnfitOutput } from '../checks/unfit-output.ts';
import { NULL_PARTITION } from '../hive-path.ts';
import { checkContract, withoutPartitionKeys } from './contract.ts';
import { type DataFolder, dataFolders } from './layout.ts';
import { readFooters } from './parquet-footers.ts';
import { checkPartitionValue } from './partition-values.ts';

/** What is known of the files in an output's location. */
export interface Contents {
  folders: DataFolder[];
  /** The table's columns, less its partition keys. Left out if neither a contract nor a file gives them. */
  columns?: Column[];
  /** Left out until the inspector has counted them. */
  rowsByPath?: Map<string, number>;
  offenders?: Observations['offenders'];
}

/** All that listings and footers can tell. */
export async function readContents(store: ReadOnlyStore, output: AttemptOutput): Promise<Contents> {
  for (const key of output.fixed) checkPartitionValue(key, key.value);
  const folders = dataFolders(output, await store.list(output.location));
  if (output.format !== 'parquet') {
    const isBlank = folders.every(({ files }) => files.every((file) => file.size === 0));
    return { folders, columns: output.columns, rowsByPath: isBlank ? new Map() : undefined };
  }
  const { columns, rowsByPath } = await readFooters(store, output.location, folders);
  if (columns && output.columns) checkContract(output, output.columns, columns);
  return { folders, columns: output.columns ?? (columns && withoutPartitionKeys(output, columns)), rowsByPath };
}

/** Adds what the inspector saw in the rows. */
export function withReport(output: AttemptOutput, contents: Contents, report: OutputReport | undefined): Contents {
  if (!report) throw new UnfitOutput('could not be checked: the inspector left no readable report on it.');
  // A wrong column is the likelier cause of unreadable rows, and makes the clearer message.
  if (output.columns && report.columns) {
    const found = report.columns.map((column) => ({ ...column, name: column.name.toLowerCase() }));
    if (output.csv && !output.columns.some(({ name }) => found.some((column) => column.name === name))) {
      throw new UnfitOutput("is declared with a header, but a file's first line does not name its columns.");
    }
    checkContract(output, output.columns, found);
  }
  const why = whyUnreadable(output, report);
  if (why !== undefined || !report.rows) throw new UnfitOutput(why);

  const { partitions, checks } = report.rows;
  const counted = new Map(
    partitions.map(({ values, rows }) => [JSON.stringify(values.map((value) => value ?? NULL_PARTITION)), rows]),
  );
  const rowsByPath = new Map(
    contents.folders.map(({ path, values }) => [path, counted.get(JSON.stringify(values)) ?? 0]),
  );
  // The checks vouch only for the rows that Spark saw (P1).
  const [seen, expected] = [totalOf(counted), totalOf(contents.rowsByPath ?? rowsByPath)];
  if (seen !== expected) {
    throw new UnfitOutput(`has ${countOf(expected)} in its data files, but Spark read ${seen} from its location.`);
  }
  return { ...contents, rowsByPath: contents.rowsByPath ?? rowsByPath, offenders: checks };
}

export function totalOf(rows: ReadonlyMap<string, number>): number {
  let total = 0;
  for (const count of rows.values()) total += count;
  return total;
}
