import type { Attempt, AttemptOutput, CheckResult, Manifest } from '../ledger/documents/attempt.ts';
import type { TableShape } from '../ledger/documents/values.ts';
import type { Store } from '../ports/store.ts';
import { judgeChecks, needsRows } from './checks.ts';
import { type Contents, readContents, totalOf, withReport } from './contents.ts';
import { inspectorArguments, readReport } from './inspection.ts';
import { UnfitOutput } from './unfit-output.ts';

export interface VerificationContext {
  /** By output name: the rows for `maxRowChange`, and the shape for an empty output that has no schema. */
  previous: Record<string, { rows?: number; shape?: TableShape }>;
  /** The file that the inspector writes. It lies outside every output's location (P2). */
  reportLocation: string;
  /** Whether the inspector has run with success. */
  inspected: boolean;
}

export type Verification =
  /** Run python/inspect_output.py with these arguments, then ask again. */
  | { kind: 'inspect'; args: string[] }
  | { kind: 'refused'; cause: 'output' | 'check'; message: string; checks: CheckResult[] }
  | { kind: 'verified'; manifests: Record<string, Manifest>; written: Attempt['written']; checks: CheckResult[] };

/** Decides whether an attempt's outputs may be published: all of them, or none (P1). It only reads. */
export async function verifyOutputs(
  store: Store,
  outputs: readonly AttemptOutput[],
  context: VerificationContext,
): Promise<Verification> {
  const report = context.inspected ? await readReport(store, context.reportLocation) : undefined;
  const toInspect: AttemptOutput[] = [];
  const manifests: Record<string, Manifest> = {};
  const written: Attempt['written'] = [];
  const checks: CheckResult[] = [];

  for (const output of outputs) {
    try {
      let contents = await readContents(store, output);
      if (needsInspector(output, contents)) {
        if (report) contents = withReport(output, contents, report.get(output.name));
        else toInspect.push(output);
      }
      if (!contents.rowsByPath) continue;

      const previous = context.previous[output.name];
      const rows = totalOf(contents.rowsByPath);
      if (rows === 0 && !output.allowEmpty) throw emptiness(output, contents);
      const manifest = manifestOf(output, contents, previous?.shape);
      const files = contents.folders.flatMap((folder) => folder.files);
      const bytes = files.reduce((sum, file) => sum + file.size, 0);
      const partitions = manifest.shape.partitionKeys.length > 0 ? manifest.partitions.length : 0;
      manifests[output.name] = manifest;
      written.push({ output: output.name, rows, files: files.length, bytes, partitions });
      checks.push(...judgeChecks(output, { rows, previousRows: previous?.rows, findings: contents.findings }));
    } catch (error) {
      if (!(error instanceof UnfitOutput)) throw error;
      const message = `Output ${output.name} (${output.table}) ${error.message}`;
      return { kind: 'refused', cause: 'output', message, checks };
    }
  }

  // Comes before the inspection, which is a paid job run that could no longer change the answer.
  const failures = checks.filter((result) => !result.passed && result.severity === 'error');
  if (failures.length > 0) {
    const message = failures.map(({ output, check, detail }) => `Output ${output} fails \`${check}\`: ${detail}.`);
    return { kind: 'refused', cause: 'check', message: message.join(' '), checks };
  }
  if (toInspect.length > 0) return { kind: 'inspect', args: inspectorArguments(toInspect, context.reportLocation) };
  return { kind: 'verified', manifests, written, checks };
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
  const partitions = (isOneFolder ? [{ path: '', values: [] }] : contents.folders)
    .map(({ path, values }) => ({ values: [...fixed, ...values], path, rows: contents.rowsByPath?.get(path) ?? 0 }))
    .filter(({ rows }) => isOneFolder || rows > 0);
  const partitionKeys = [...output.fixed, ...output.partitionBy].map(({ name, type }) => ({ name, type }));
  return {
    shape: { format: output.format, ...(output.csv && { csv: output.csv }), columns, partitionKeys },
    partitions,
  };
}
