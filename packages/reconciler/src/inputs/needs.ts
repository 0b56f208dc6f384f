import { type Catalog, type CatalogInput, expandForRun, type Job, jobNamed, type Output } from '@runyard/catalog';
import { addMs, firings, type Instant, latestFiring, parseTime } from '@runyard/core';
import { fixedValues, sliceName } from '../publishing/slices.ts';
import { NULL_PARTITION } from '../verifying/hive-path.ts';

/** What one input of one run time refers to. */
export type Need = TableNeed | { kind: 'file'; input: string; location: string };

export interface TableNeed {
  kind: 'table';
  input: string;
  producer: Job;
  output: Output;
  slices: string[];
}

export function needsOf(catalog: Catalog, job: Job, runTime: Instant): Need[] {
  return job.inputs.flatMap((input): Need[] => {
    if (input.kind === 'catalog') return [tableNeed(catalog, job, input, runTime)];
    if (input.waitFor === undefined || input.location === undefined) return [];
    const folder = expandForRun(input.location, job, runTime)
      .replace(/\/?$/, '/')
      .replace(/^s3[an]:/, 's3:');
    return [{ kind: 'file', input: input.name, location: folder + expandForRun(input.waitFor, job, runTime) }];
  });
}

function tableNeed(catalog: Catalog, job: Job, input: CatalogInput, runTime: Instant): TableNeed {
  const producer = jobNamed(catalog, input.producer);
  const output = producer.outputs.find(({ table }) => table === input.table);
  if (!output) throw new Error(`The job ${producer.name} does not write ${input.table}.`);
  const given = (key: string): string | undefined => {
    const template = input.partition[key];
    return template === undefined ? undefined : expandForRun(template, job, runTime) || NULL_PARTITION;
  };
  const slices = producerRunTimes(job, input, producer, runTime).map((producerRunTime) => {
    const values = fixedValues(producer, output, producerRunTime);
    return sliceName(
      output,
      output.partition.map(({ key }, index) => given(key.name) ?? values[index] ?? NULL_PARTITION),
    );
  });
  return { kind: 'table', input: input.name, producer, output, slices: [...new Set(slices)] };
}

/** They supply the fixed keys that the input does not give. */
function producerRunTimes(job: Job, { runs }: CatalogInput, { schedule }: Job, runTime: Instant): Instant[] {
  if (!schedule) return [runTime];
  if (!runs) return [latestFiring(schedule, runTime) ?? runTime];
  const { from } = parseTime(expandForRun(runs.from, job, runTime), job.timezone);
  const { through } = parseTime(expandForRun(runs.to, job, runTime), job.timezone);
  return firings(schedule, addMs(from, -1), through);
}
