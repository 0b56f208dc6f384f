// The two messages between the reconciler and python/inspect_output.py.
import * as v from 'valibot';
import type { AttemptOutput } from '../../ledger/documents/attempt.ts';
import { Count } from '../../ledger/documents/values.ts';
import type { ReadOnlyStore } from '../../ports/index.ts';
import { samplesLocation } from './samples-location.ts';

const Offenders = v.object({ count: Count, samples: v.array(v.string()) });
export type Offenders = v.InferOutput<typeof Offenders>;

const Failure = v.object({ error: v.string() });

const OutputReport = v.object({
  /** Left out where the files name none: CSV without a header. */
  columns: v.optional(v.array(v.object({ name: v.string(), type: v.optional(v.string()) }))),
  /** Left out when the rows could not be read, and `error` then says why. */
  rows: v.optional(
    v.object({
      partitions: v.array(v.object({ values: v.array(v.nullable(v.string())), rows: Count })),
      /** The lines of CSV or JSON that do not parse as the declared columns. */
      malformed: Offenders,
      /** In the order of the output's checks, with null for those that need no rows. */
      checks: v.array(v.nullable(v.union([Offenders, Failure]))),
    }),
  ),
  error: v.optional(v.string()),
});
export type OutputReport = v.InferOutput<typeof OutputReport>;

const Report = v.object({ version: v.literal(1), outputs: v.record(v.string(), OutputReport) });

export function inspectorArguments(outputs: readonly AttemptOutput[], reportLocation: string): string[] {
  const plan = {
    report: reportLocation,
    outputs: outputs.map(({ name, location, format, csv, columns, fixed, partitionBy, checks }) => ({
      name,
      location,
      samples: samplesLocation(location),
      format,
      csv,
      columns,
      fixed,
      partitionBy,
      checks,
    })),
  };
  return [JSON.stringify(plan)];
}

/** By output name. Empty if the report is missing or damaged, which no output then passes. */
export async function readReport(store: ReadOnlyStore, location: string): Promise<Map<string, OutputReport>> {
  const stored = await store.get(location);
  const text = new TextDecoder().decode(stored?.body);
  const report = v.safeParse(v.pipe(v.string(), v.parseJson(), Report), text);
  return new Map(report.success ? Object.entries(report.output.outputs) : []);
}

export function encodeReport(outputs: ReadonlyMap<string, OutputReport>): Uint8Array {
  return new TextEncoder().encode(JSON.stringify({ version: 1, outputs: Object.fromEntries(outputs) }));
}
