import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';
import { ALLOW_DIRTY, SELECTION } from './shared-options.ts';

export const gc = {
  name: 'gc',
  group: 'Deploy and run',
  summary: 'Delete the data that retention allows',
  description:
    'Deletes the output of replaced and failed attempts once it is past `retain`. It deletes only the locations of ' +
    'recorded attempts, and nothing that a table or an open attempt refers to. It also drops the partitions that are ' +
    'past `expireAfter`, and prunes what the ledger no longer needs. Unless jobs or a table are selected, it prunes ' +
    'uploaded code that nothing needs too, and logs that are past `retainLogs`.',
  options: [
    { flags: '--dry-run', help: 'list what would go, and delete nothing' },
    { flags: '--table <table>', help: 'only the data of this table', once: true },
    { flags: '--now', help: 'with --table: erase all of it that readers do not see, whatever `retain` says' },
    ...SELECTION,
    ALLOW_DIRTY,
  ],
  examples: [
    ['gc --env prod --dry-run', 'See how much would be freed'],
    ['gc --env prod --table gold.customers --now', 'Erase its earlier versions, and their sample rows'],
  ],
  json:
    '{ environment, dryRun, deleted: [{ table, attemptId, location, files, bytes, reason }], ' +
    'pruned: [{ what, location, files, bytes }], spared: [{ table, attemptId, location, reason }], ' +
    'expired: [{ table, slice, partitions }], problems }',
} as const satisfies Declaration;

export type GcArgs = OptionsOf<typeof gc>;
