import { usesRunTime } from './expressions/parse.ts';
import type { Output, Schedule } from './model/job.ts';

/** A missed run time is worth running only if it writes a partition of its own. */
export function defaultCatchUp(outputs: Output[]): Schedule['catchUp'] {
  return outputs.some(({ partition }) => partition.some(({ value }) => usesRunTime(value))) ? 'all' : 'latest';
}
