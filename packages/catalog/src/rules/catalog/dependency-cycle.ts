import { producersOf } from '../../graph/graph.ts';
import type { CatalogInput, Job } from '../../model/job.ts';
import type { Rule } from '../rule.ts';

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
    job: `
name: status
schedule: "@daily"
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status
    partition: { dt: "\${{ run.date }}" }
---
inputs:
  status:
    table: gold.status
    partition: { dt: "\${{ run.date }}" }`,
  },
  catalog({ jobs }, { about }) {
    // Producers come first wherever that is possible, so a job that comes before a producer is in a cycle or behind one.
    const [free, blocked] = [new Set<string>(), new Set<string>()];
    for (const job of jobs.values()) (producersOf(job).every((name) => free.has(name)) ? free : blocked).add(job.name);

    const visited = new Set<string>();
    for (const start of blocked) {
      const trail: { job: Job; input: CatalogInput }[] = [];
      let job = jobs.get(start);
      while (job && !visited.has(job.name)) {
        visited.add(job.name);
        const input = job.inputs.find(
          (input): input is CatalogInput => input.kind === 'catalog' && blocked.has(input.producer),
        );
        if (input) trail.push({ job, input });
        job = input && jobs.get(input.producer);
      }
      const entry = trail.findIndex((step) => step.job === job);
      const first = trail[entry];
      if (!first) continue;
      const names = trail.slice(entry).map((step) => step.job.name);
      about(first.job).report(['inputs', first.input.name, 'table'], describe(names));
    }
  },
};

function describe(names: string[]): string {
  if (names.length === 1) return 'this job reads a table that it writes, so it would wait for itself.';
  const shown = names.length > 10 ? [...names.slice(0, 9), `${names.length - 9} more`] : names;
  return `these jobs wait for one another: ${[...shown, names[0]].join(' -> ')}.`;
}
