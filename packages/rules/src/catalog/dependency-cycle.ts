import { isEdge, type Job, type Rule } from '@runyard/catalog';
import { exampleProducer } from './example-producer.ts';

export const dependencyCycle: Rule = {
  name: 'dependency-cycle',
  severity: 'error',
  description: 'Jobs wait for one another in a circle, or a job for itself, so none of them can start.',
  failing: {
    job: `
inputs: { before: { table: gold.status } }
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status`,
  },
  passing: {
    job: `${exampleProducer()}
inputs:
  status:
    table: gold.status
    partition: { dt: "\${{ run.date }}" }`,
  },
  catalog({ jobs }, { about }) {
    const done = new Set<Job>();
    for (const start of jobs.values()) {
      // Depth first, on a stack of its own: a chain of jobs can be longer than the call stack.
      const trail = done.has(start) ? [] : [{ job: start, next: 0 }];
      const depths = new Map([[start, 0]]);
      for (let step = trail.at(-1); step; step = trail.at(-1)) {
        const input = step.job.inputs[step.next++];
        if (!input) {
          done.add(step.job);
          trail.pop();
          continue;
        }
        const producer = isEdge(input) ? jobs.get(input.producer) : undefined;
        if (!producer || done.has(producer)) continue;
        const depth = depths.get(producer);
        if (depth === undefined) {
          depths.set(producer, trail.push({ job: producer, next: 0 }) - 1);
          continue;
        }
        const names = trail.slice(depth).map(({ job }) => job.name);
        about(step.job).report(['inputs', input.name, 'table'], describe(names));
      }
    }
  },
};

function describe(names: string[]): string {
  if (names.length === 1) return 'this job reads a table that it writes, so it would wait for itself.';
  const shown = names.length > 10 ? [...names.slice(0, 9), `${names.length - 9} more`] : names;
  return `these jobs wait for one another: ${[...shown, names[0]].join(' -> ')}.`;
}
