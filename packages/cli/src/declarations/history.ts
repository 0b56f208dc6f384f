import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';

export const history = {
  name: 'history',
  group: 'Operate',
  summary: "List a job's changes, attempts and rollbacks",
  description:
    "Puts the commits that changed a job's definition or code in one order with its attempts, rollbacks and skipped " +
    'run times, the latest first, with who asked for each. It also knows jobs that were renamed or removed.',
  arguments: { '<job>': 'the job' },
  options: [{ flags: '--limit <n>', help: 'how many entries to list', integerFrom: 1, default: 20 }],
  examples: [['history readings --env prod', 'See what changed before it began to fail']],
  json: '{ job, removed, more, entries: [{ kind: "change" | "attempt" | "rollback" | "drop" | "skip", at, ... }] }',
} as const satisfies Declaration;

export type HistoryArgs = OptionsOf<typeof history>;
