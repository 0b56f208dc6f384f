import type { Rule } from '@runyard/catalog';
import { scriptOf } from '../programs/script.ts';
import { unstablePartitionValues } from '../programs/unstable-values.ts';

const job = `
spark: { entryPoint: visits.sql }
outputs:
  visits: { table: gold.visits, partitionBy: [day] }`;

const FIX = {
  clock: 'Take it from the data, or pass "${{ run.date }}" in.',
  random: "Use a hash of the row, or Spark's own rand().",
};

export const unstablePartition: Rule = {
  name: 'unstable-partition',
  severity: 'warning',
  description:
    'A script or query computes a partition column from the clock or from unseeded randomness. A task that runs ' +
    'again then writes its rows a second time into another partition, and a backfill writes into today. ' +
    "Spark's own `rand()`, `randn()` and `uuid()` are safe. Only the entry point is read.",
  failing: { job, files: { 'visits.sql': 'SELECT 1 AS visits, current_date() AS day\n' } },
  passing: { job, files: { 'visits.sql': "SELECT current_timestamp() AS loaded_at, '2026-12-01' AS day\n" } },
  job(job, { repository, reportAt }) {
    const script = scriptOf(job, repository);
    // A stream has no run time, and partitions by arrival on purpose.
    if (!script || job.mode === 'streaming') return;
    const columns = job.outputs.flatMap(({ partitionBy }) => partitionBy.map(({ name }) => name));
    for (const { column, call, kind, offset } of unstablePartitionValues(script, columns)) {
      reportAt(
        script.placeAt(offset),
        `the partition "${column}" comes from ${call}, so the same rows land elsewhere when they are written again. ${FIX[kind]}`,
      );
    }
  },
};
