import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';
import { PARTITION } from './shared-options.ts';

export const drop = {
  name: 'drop',
  group: 'Deploy and run',
  summary: 'Take a partition from readers',
  description:
    'Removes the partitions that have these values from the table. Their files stay, and `rollback` brings them ' +
    'back until `gc` has deleted them. A run that needs a dropped partition is held.',
  arguments: { '<table>': 'such as gold.sensor_status' },
  options: [{ ...PARTITION, help: 'the partition to drop (repeatable; at least one key)' }],
  examples: [['drop gold.sensor_status --env prod --partition dt=2026-12-01', 'Take that day from readers']],
  json: '{ environment, table, partitions, dropped: [{ slice, partitions }] }',
} as const satisfies Declaration;

export type DropArgs = OptionsOf<typeof drop>;
