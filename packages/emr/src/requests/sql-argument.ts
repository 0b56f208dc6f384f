import { type Input, isPinned, OPENING, type Output, outputOf } from '@runyard/catalog';
import type { AttemptScope } from './attempt-scope.ts';

/** The one argument of `python/sql_runner.py`. */
export function sqlRunnerArgument(run: AttemptScope, queryLocation: string): string {
  const [output] = run.job.outputs;
  const expressions = run.facts.code.expressions ?? [];
  return JSON.stringify({
    sql: queryLocation,
    inputs: run.job.inputs.map((input) => describeInput(run, input)),
    output: output
      ? {
          location: run.facts.outputs[output.name],
          ...describeFiles(output),
          partitionBy: output.partitionBy.map(({ name }) => name),
        }
      : null,
    values: Object.fromEntries(expressions.map((text) => [text, run.expand(`${OPENING} ${text} }}`)])),
  });
}

function describeInput(run: AttemptScope, input: Input): object {
  const { name } = input;
  const locations = run.locationsOf(input);
  if (!isPinned(input)) {
    const source = locations ? { locations } : { table: input.table };
    return { name, ...source, format: input.format, options: run.expandValues(input.options) };
  }
  const written = outputOf(run.catalog, input.table)?.output;
  if (!written || !locations) throw new Error(`The input ${name} of ${run.job.name} is not pinned`);
  return { name, locations, ...describeFiles(written), partitionBy: written.partitionBy };
}

function describeFiles({ format, csv, columns }: Output): object {
  const options = Object.fromEntries(Object.entries(csv ?? {}).map(([name, value]) => [name, String(value)]));
  return { format, options, ...(columns && { columns }) };
}
