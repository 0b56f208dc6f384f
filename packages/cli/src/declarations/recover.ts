import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';

export const recover = {
  name: 'recover',
  group: 'Deploy and run',
  summary: 'Rebuild a lost or stale ledger',
  description:
    'Brings the ledger up to the marks on tables, partitions and job runs, and says what those cannot tell. It ' +
    'changes no table and starts nothing, and is safe to run again.',
  options: [{ flags: '--dry-run', help: 'list what it would recover, and write nothing' }],
  examples: [['recover --env prod --dry-run', 'See what the ledger has missed']],
  json: '{ environment, dryRun, steps, notes, problems }',
} as const satisfies Declaration;

export type RecoverArgs = OptionsOf<typeof recover>;
