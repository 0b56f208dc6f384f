import type { CatalogInput, Job, JobContext, Output } from '@runyard/catalog';

export interface Supply {
  input: CatalogInput;
  producer: Job;
  output: Output;
}

const supplies = new WeakMap<Job, Supply[]>();

/** A job's catalog inputs with what writes them, less those where an error on either side leaves that in doubt. */
export function suppliesOf(job: Job, context: JobContext): Supply[] {
  const found = supplies.get(job) ?? findSupplies(job, context);
  supplies.set(job, found);
  return found;
}

function findSupplies(job: Job, { catalog, about, isDamaged }: JobContext): Supply[] {
  return job.inputs.flatMap((input) => {
    if (input.kind !== 'catalog' || isDamaged(['inputs', input.name])) return [];
    const producer = catalog.jobs.get(input.producer);
    const output = producer?.outputs.find(({ table }) => table === input.table);
    if (!producer || !output) return [];
    const other = about(producer);
    const isInDoubt = other.isDamaged(['outputs', output.name, 'partition']) || other.isDamaged(['schedule']);
    return isInDoubt ? [] : [{ input, producer, output }];
  });
}
