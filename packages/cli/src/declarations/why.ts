import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';
import { PARTITION } from './shared-options.ts';

export const why = {
  name: 'why',
  group: 'Operate',
  summary: "Trace a table's data to its attempt, commit and inputs",
  description:
    'Goes from a table or a partition to the attempt that wrote it, with its job run, commit, author, pull request, ' +
    'checks and pinned inputs, and on upstream.',
  arguments: { '<table>': 'such as gold.sensor_status' },
  options: [
    PARTITION,
    { flags: '--at <time>', help: "what readers saw at this time, or at the end of this date, in the job's zone" },
    {
      flags: '--limit <n>',
      help: 'how many attempts to trace, from the last partition back',
      integerFrom: 1,
      default: 3,
    },
  ],
  examples: [
    ['why gold.sensor_status --partition dt=2026-12-01', 'Find the commit that made one day'],
    ['why gold.sensor_status --at 2026-12-02T09:00', 'See what a report read that morning'],
  ],
  json: `{
  table, at?, data: [{ slice, attemptId, partitions, rows, rollback? }], omitted, notes,
  lineage: [{ table, slice, attemptId, job, runTime, origin, requestedBy?, jobRunId, publishedAt, commit,
              commitFacts?, lastChange?, checks, inputs: [{ input, table, slice, attemptId, change? }], ... }]
}`,
} as const satisfies Declaration;

export type WhyArgs = OptionsOf<typeof why>;
