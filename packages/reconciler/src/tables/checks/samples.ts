// The rows that the inspector quotes, and who gets to see them (P10).
import { type Discretion, safeJobText, safeText } from '@runyard/core';
import type { AttemptOutput } from '../../ledger/documents/attempt.ts';
import { PortError, type ReadOnlyStore } from '../../ports/index.ts';
import { countOf } from './checks.ts';
import { type Offenders, type OutputReport, readReport } from './inspection.ts';
import { samplesLocation } from './samples-location.ts';

/** What the inspector found, by output name, with as much of the rows as may be shown. */
export async function readFindings(
  store: ReadOnlyStore,
  outputs: readonly AttemptOutput[],
  reportLocation: string,
  discretion: Discretion,
): Promise<Map<string, OutputReport>> {
  const report = await readReport(store, reportLocation);
  for (const output of outputs) {
    const found = report.get(output.name);
    if (!found) continue;
    const withRows = discretion.samples && mayHaveSamples(found) ? await samplesIfAllowed(store, output) : undefined;
    report.set(output.name, safeReport(output, withRows ?? found, discretion));
  }
  return report;
}

/** The report on an output with its rows. The inspector leaves one only where it has some to quote. */
export async function readSamples(store: ReadOnlyStore, output: AttemptOutput): Promise<OutputReport | undefined> {
  return (await readReport(store, samplesLocation(output.location))).get(output.name);
}

/** The first release's inspector wrote rows into the report itself, so no report is taken on trust. */
export function safeReport(output: AttemptOutput, report: OutputReport, discretion: Discretion): OutputReport {
  const { columns, rows, error } = report;
  const offenders = ({ count, samples }: Offenders): Offenders => ({
    count,
    samples: safeSamples(samples, discretion),
  });
  const checks = rows?.checks.map((found) =>
    found && 'error' in found ? { error: safeJobText(found.error, discretion) } : found && offenders(found),
  );
  return {
    ...(columns && { columns: !discretion.samples && isRow(output, columns) ? [] : columns }),
    ...(rows && checks && { rows: { ...rows, malformed: offenders(rows.malformed), checks } }),
    ...(error !== undefined && { error: safeJobText(error, discretion) }),
  };
}

export function safeSamples(rows: readonly string[], { samples, secrets }: Discretion): string[] {
  return samples ? rows.map((row) => safeText(row, secrets)) : [];
}

/** Why Spark could not read an output's rows, if it could not. It goes on from "Output x (table)". */
export function whyUnreadable({ format }: AttemptOutput, { rows, error }: OutputReport): string | undefined {
  if (!rows) return `cannot be read as ${format}: ${error ?? 'no reason given'}`;
  const { count, samples } = rows.malformed;
  if (count === 0) return undefined;
  const examples = samples.length > 0 ? `, such as ${samples.join(' and ')}` : '';
  const hint = format === 'csv' ? " Do header, sep and quote under `options` match the job's?" : '';
  return `has ${countOf(count)} that cannot be read as its columns${examples}.${hint}`;
}

function mayHaveSamples({ rows }: OutputReport): boolean {
  return !rows || [rows.malformed, ...rows.checks].some((found) => found && ('error' in found || found.count > 0));
}

/** Samples are a courtesy, and no verdict waits for the right to read them. */
function samplesIfAllowed(store: ReadOnlyStore, output: AttemptOutput): Promise<OutputReport | undefined> {
  return readSamples(store, output).catch((error: unknown) => {
    if (error instanceof PortError && error.kind === 'refused') return undefined;
    throw error;
  });
}

/** Where a header is declared and not written, the names that Spark finds are the first row. */
function isRow({ csv, columns = [] }: AttemptOutput, found: readonly { name: string }[]): boolean {
  const declared = found.filter(({ name }) => columns.some((column) => column.name === name.toLowerCase()));
  return csv !== undefined && declared.length * 2 < found.length;
}
