import type { AttemptOutput, Manifest, TableShape } from '../../ledger/documents/index.ts';
import type { ReadOnlyStore } from '../../ports/index.ts';
import { needsRows } from '../checks/checks.ts';
import { UnfitOutput } from '../checks/unfit-output.ts';
import type { Examination, Known } from '../kind.ts';
import { type Contents, readContents, totalOf, withReport } from './contents.ts';
import { shapeOf } from './schema.ts';

/** Goes by listings and footers, and by the inspector's report where those do not suffice. */
export async function examine(store: ReadOnlyStore, output: AttemptOutput, known: Known): Promise<Examination> {
  const { inspection, shape } = known;
  let contents = await readContents(store, output);
  const lacksRows = needsInspector(output, contents);
  if (lacksRows && inspection) contents = withReport(output, contents, inspection.report);
  const needsInspection = lacksRows && !inspection;
  if (!contents.rowsByPath) return { needsInspection };

  const rows = totalOf(contents.rowsByPath);
  if (rows === 0 && !output.allowEmpty) throw emptiness(output, contents);
  const files = contents.folders.flatMap((folder) => folder.files);
  const bytes = files.reduce((sum, file) => sum + file.size, 0);
  const manifest = manifestOf(output, contents, shape);
  return { needsInspection, found: { manifest, rows, files: files.length, bytes, offenders: contents.offenders } };
}

function needsInspector(output: AttemptOutput, { rowsByPath }: Contents): boolean {
  return !rowsByPath || (totalOf(rowsByPath) > 0 && output.checks.some(needsRows));
}

function emptiness(output: AttemptOutput, { folders }: Contents): UnfitOutput {
  const found = folders.length === 0 ? `the job wrote no data file to ${output.location}` : 'its files hold no rows';
  return new UnfitOutput(`is empty: ${found}. If that can be right, set allowEmpty: true.`);
}

function manifestOf(output: AttemptOutput, contents: Contents, previous: TableShape | undefined): Manifest {
  const columns = contents.columns ?? previous?.columns;
  if (!columns) throw new UnfitOutput('is empty, and no file gives the columns for its new table. Declare `columns`.');
  if (columns.length === 0) throw new UnfitOutput('has no column beside its partition keys.');

  const fixed = output.fixed.map((key) => key.value);
  const isOneFolder = output.partitionBy.length === 0;
  const partitions = (isOneFolder ? [contents.folders[0] ?? { path: '', values: [], files: [] }] : contents.folders)
    .map(({ path, values, files }) => ({
      values: [...fixed, ...values],
      path,
      files: files.length,
      rows: contents.rowsByPath?.get(path) ?? 0,
    }))
    .filter(({ rows }) => isOneFolder || rows > 0);
  return { shape: shapeOf(output, columns), partitions };
}
