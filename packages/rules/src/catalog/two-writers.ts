import type { Job, Rule } from '@runyard/catalog';

export const twoWriters: Rule = {
  name: 'two-writers',
  severity: 'error',
  description: 'Two outputs publish the same table, and each would replace the data of the other.',
  failing: {
    job: `
name: daily
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status
---
name: weekly
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status`,
  },
  passing: {
    job: `
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status`,
  },
  catalog({ jobs }, { about }) {
    const writers = new Map<string, Job>();
    for (const job of jobs.values()) {
      for (const { name, table } of job.outputs) {
        const first = writers.get(table);
        if (!first) {
          writers.set(table, job);
          continue;
        }
        const message = `"${first.name}" already writes this table, at ${first.source.file}:${first.source.line}. A table has one writer.`;
        about(job).report(['outputs', name, 'table'], message);
      }
    }
  },
};
