import type { Discretion } from '@runyard/core';
import type { AttemptOutput, CheckResult, ClosedAttempt, Manifest, TableShape } from '../ledger/documents/index.ts';
import type { ReadOnlyStore } from '../ports/index.ts';
import { judgeChecks } from './checks/checks.ts';
import { inspectorArguments } from './checks/inspection.ts';
import { readFindings } from './checks/samples.ts';
import { UnfitOutput } from './checks/unfit-output.ts';
import { kindOf } from './kinds.ts';

export interface VerificationContext {
  /** By output name: the rows for `maxRowChange`, and the shape for an empty output that has no schema. */
  previous: Record<string, { rows?: number; shape?: TableShape }>;
  /** The file that the inspector writes. It lies outside every output's location (P2). */
  reportLocation: string;
  /** Whether the inspector has run with success. */
  inspected: boolean;
  /** What the result may quote. By default, no rows. */
  discretion?: Discretion;
}

export type Verification =
  /** Run python/inspect_output.py with these arguments, then ask again. */
  | { kind: 'inspect'; args: string[] }
  | { kind: 'refused'; cause: 'output' | 'check'; message: string; checks: CheckResult[] }
  | { kind: 'verified'; manifests: Record<string, Manifest>; written: ClosedAttempt['written']; checks: CheckResult[] };

/** Decides whether an attempt's outputs may be published: all of them, or none (P1). It only reads. */
export async function verifyOutputs(
  store: ReadOnlyStore,
  outputs: readonly AttemptOutput[],
  context: VerificationContext,
): Promise<Verification> {
  const { reportLocation, discretion = { samples: false } } = context;
  const report = context.inspected ? await readFindings(store, outputs, reportLocation, discretion) : undefined;
  const toInspect: AttemptOutput[] = [];
  const manifests: Record<string, Manifest> = {};
  const written: ClosedAttempt['written'] = [];
  const checks: CheckResult[] = [];

  for (const output of outputs) {
    try {
      const previous = context.previous[output.name];
      const known = { inspection: report && { report: report.get(output.name) }, shape: previous?.shape };
      const { needsInspection, found } = await kindOf(output).verify(store, output, known);
      if (needsInspection) toInspect.push(output);
      if (!found) continue;

      const { manifest, rows, files, bytes, offenders } = found;
      const partitions = manifest.shape.partitionKeys.length > 0 ? manifest.partitions.length : 0;
      manifests[output.name] = manifest;
      written.push({ output: output.name, rows, files, bytes, partitions });
      checks.push(...judgeChecks(output, { rows, previousRows: previous?.rows, offenders }));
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
  if (toInspect.length > 0) return { kind: 'inspect', args: inspectorArguments(toInspect, reportLocation) };
  return { kind: 'verified', manifests, written, checks };
}
