import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';
import { PARTITION } from './shared-options.ts';

export const rollback = {
  name: 'rollback',
  group: 'Deploy and run',
  summary: 'Point a table back at earlier data',
  description:
    "Undoes a table's latest publication, or that of one partition, by moving its pointer back. No data is copied. " +
    'The rollback stays until a later attempt publishes.',
  arguments: { '<table>': 'such as gold.sensor_status' },
  options: [
    PARTITION,
    { flags: '--to <attempt>', help: 'the attempt to go back to, from `history` (default: the one before)' },
  ],
  examples: [
    [
      'rollback gold.sensor_status --env prod --partition dt=2026-12-01',
      'Give readers what they had for that day before',
    ],
  ],
  json: '{ environment, table, slice, attemptId, partitions }',
} as const satisfies Declaration;

export type RollbackArgs = OptionsOf<typeof rollback>;
