import type { Output } from '@runyard/catalog';
import type { Column } from '@runyard/core';
import { aParquetFile, columnsOf, someRows, type Row } from '../builders/parquet.ts';

/** What a job run does. By default it writes three rows to each output, and succeeds after ten seconds. */
export interface JobScript extends Writing {
  /** It writes its files whichever way it ends. With `never` it goes on until it is cancelled. */
  endsAs?: 'SUCCESS' | 'FAILED' | 'CANCELLED' | 'never';
  stateDetails?: string;
  /** A duration, such as `10m`. */
  takes?: string;
  /** For single outputs, by name, where they differ. */
  outputs?: Record<string, Writing>;
  /** How the job run that checks its rows ends. */
  inspectionEndsAs?: JobScript['endsAs'];
  /** The driver's standard error. */
  log?: string;
}

export interface Writing {
  /** In each partition. */
  writesRows?: number | Row[];
  /** The folders for `partitionBy`, such as `site=a`. Default: the values `a` and `b` for every key. */
  partitions?: string[];
  /** What the files hold, if that is not the contract. */
  columns?: Record<string, string>;
  /** More files, by their path below the location. */
  files?: Record<string, Uint8Array | string>;
  /** How many rows fail each of the checks that run in Spark. */
  offendingRows?: number;
  /** One of those rows, as the inspector quotes it. */
  sample?: string;
}

/** What a job run writes to one output. */
export interface Written {
  output: Output;
  location: string;
  /** Empty, or ending in `/`. */
  folders: string[];
  rowsPerFolder: number;
  offendingRows: number;
  sample: string;
  /** By location, in the order of writing. */
  files: [string, Uint8Array | string][];
}

const UNDECLARED = columnsOf({ status: 'string', readings: 'bigint' });

export function writtenBy(script: JobScript, output: Output, location: string): Written {
  const { writesRows = 3, offendingRows = 0, ...writing } = { ...script, ...script.outputs?.[output.name] };
  const columns = writing.columns ? columnsOf(writing.columns) : (output.columns ?? UNDECLARED);
  const rowsPerFolder = typeof writesRows === 'number' ? writesRows : writesRows.length;
  const keys = output.partitionBy.map(({ name }) => name);
  const partitions = writing.partitions ?? ['a', 'b'].map((value) => keys.map((key) => `${key}=${value}`).join('/'));
  // As Spark has it, an empty write leaves a file only if it is not partitioned.
  const folders = keys.length === 0 ? [''] : rowsPerFolder === 0 ? [] : partitions.map((path) => `${path}/`);
  const content = contentOf(output, columns, writesRows);
  const files: Written['files'] = [
    ...folders.map((folder): Written['files'][number] => [`${folder}part-00000.${output.format}`, content]),
    ...Object.entries(writing.files ?? {}),
    ['_SUCCESS', ''],
  ];
  return {
    output,
    location,
    folders,
    rowsPerFolder,
    offendingRows,
    sample: writing.sample ?? '{"status":null}',
    files: files.map(([path, body]) => [location + path, body]),
  };
}

const madeUpFiles = new Map<string, Uint8Array>();

/** Only Parquet is real. The reconciler learns what other files hold from the inspector, which is scripted too. */
function contentOf({ format }: Output, columns: Column[], rows: number | Row[]): Uint8Array | string {
  if (format !== 'parquet') {
    return (typeof rows === 'number' ? someRows(columns, rows) : rows)
      .map((row) => `${JSON.stringify(row)}\n`)
      .join('');
  }
  if (typeof rows !== 'number') return aParquetFile(columns, rows);
  const key = JSON.stringify([columns, rows]);
  const file = madeUpFiles.get(key) ?? aParquetFile(columns, rows);
  madeUpFiles.set(key, file);
  return file;
}
