import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';
import { SELECTION } from './shared-options.ts';

export const cost = {
  name: 'cost',
  group: 'Operate',
  summary: 'Estimate what the jobs cost',
  description:
    "Prices the billed usage of each attempt, and sums it by job, application and owner. It uses the environment's " +
    '`prices`, or else the list prices of us-east-1. Idle warm workers, S3 and Glue are not in it.',
  options: [
    ...SELECTION,
    { flags: '--since <when>', help: 'a duration back from now, or a date or time in UTC', default: '30d' },
  ],
  examples: [['cost --env prod --since 2026-12-01', 'See what this month has cost so far']],
  json: `{
  environment, from, through, total, jobs, applications, owners
}
Each sum is { name, estimatedDollars, unpublishedDollars, attempts, attemptsWithoutUsage }.`,
} as const satisfies Declaration;

export type CostArgs = OptionsOf<typeof cost>;
