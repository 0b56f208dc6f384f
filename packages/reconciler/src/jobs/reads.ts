import { type CatalogInput, expandForRun, type Job, type Output, spanFor } from '@runyard/catalog';
import { firings, type Instant, latestFiring } from '@runyard/core';
import { NULL_PARTITION } from '../tables/hive-path.ts';
import { fixedValues, sliceName } from '../tables/slices.ts';

/** The slices of the producer's table that one run time reads. A span that cannot be read throws a `UserError`. */
export function slicesRead(
  job: Job,
  input: CatalogInput,
  producer: Job,
  runTime: Instant,
  most = Infinity,
): { output: Output; slices: string[] } {
  const output = producer.outputs.find(({ table }) => table === input.table);
  if (!output) throw new Error(`The job ${producer.name} does not write ${input.table}.`);
  const given = (key: string): string | undefined => {
    const template = input.partition[key];
    return template === undefined ? undefined : expandForRun(template, job, runTime) || NULL_PARTITION;
  };
  const slices = producerRunTimes(job, input, producer, runTime, most).map((producerRunTime) => {
    const values = fixedValues(producer, output, producerRunTime);
    return sliceName(
      output,
      output.partition.map(({ key }, index) => given(key.name) ?? values[index] ?? NULL_PARTITION),
    );
  });
  return { output, slices: [...new Set(slices)] };
}

/** They supply the fixed keys that the input does not give. */
function producerRunTimes(
  job: Job,
  { runs }: CatalogInput,
  { schedule }: Job,
  runTime: Instant,
  most: number,
): Instant[] {
  if (!schedule) return [runTime];
  if (!runs) return [latestFiring(schedule, runTime) ?? runTime];
  const { after, through } = spanFor(job, runs, schedule, runTime);
  return firings(schedule, after, through, most);
}
