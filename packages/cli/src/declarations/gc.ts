import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';
import { ALLOW_DIRTY, SELECTION } from './shared-options.ts';

export const gc = {
  name: 'gc',
  group: 'Deploy and run',
  summary: 'Delete the data that retention allows',
  description:
    'Deletes the output of replaced and failed attempts once it is past `retain`. It deletes only the locations of ' +
    'recorded attempts, and nothing that a table or an open attempt refers to. Unless jobs are selected, it also ' +
    'prunes uploaded code that nothing needs, and logs that are past `retainLogs`.',
  options: [{ flags: '--dry-run', help: 'list what would go, and delete nothing' }, ...SELECTION, ALLOW_DIRTY],
  examples: [['gc --env prod --dry-run', 'See how much would be freed']],
  json:
    '{ environment, dryRun, deleted: [{ table, attemptId, location, files, bytes, reason }], ' +
    'pruned: [{ what, location, files, bytes }], problems }',
} as const satisfies Declaration;

export type GcArgs = OptionsOf<typeof gc>;
