import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';
import { PARTITION } from './shared-options.ts';

export const show = {
  name: 'show',
  group: 'Operate',
  summary: 'Show a table as readers see it',
  description:
    "Follows the table catalog's pointers as Athena or Spark would, and shows the columns, the partitions, the number " +
    'of rows and the first of them. In JSON, decimals and integers beyond 2^53 are text, so that no digit is lost.',
  arguments: { '<table>': 'such as gold.sensor_status' },
  options: [PARTITION, { flags: '--rows <n>', help: 'how many rows to show', integerFrom: 0, default: 20 }],
  examples: [['show gold.sensor_status --partition dt=2026-12-01 --rows 5', "Look at one day's data"]],
  json: `{
  table, format, columns: [{ name, type }], partitionKeys, location,
  partitions: [{ values, location }], rowCount, rows: [{ <column>: value }], notes
}`,
} as const satisfies Declaration;

export type ShowArgs = OptionsOf<typeof show>;
