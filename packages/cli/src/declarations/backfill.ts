import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';
import { ALLOW_DIRTY, outcomeShape, TIMEOUT } from './shared-options.ts';

export const backfill = {
  name: 'backfill',
  group: 'Deploy and run',
  summary: 'Run a job for a range of run times',
  description:
    'Makes a new attempt for every run time in the range, both ends included. Scheduled work goes first. The backfill ' +
    'is kept in the ledger: after an interruption, the same command or any `reconcile` carries it on.',
  arguments: { '<job>': 'the job' },
  options: [
    { flags: '--from <time>', help: "the first day or time, in the job's zone", required: true },
    { flags: '--to <time>', help: "the last day or time, in the job's zone", required: true },
    { flags: '--missing', help: 'only the run times that have never been published' },
    { flags: '--downstream', help: 'also the jobs that read its tables' },
    { flags: '--max-running <n>', help: 'the most attempts of each job to have open at once', integerFrom: 1 },
    { flags: '--dry-run', help: 'list the run times, and run nothing' },
    { flags: '--no-wait', help: 'return once it is recorded; later passes work through it' },
    TIMEOUT,
    ALLOW_DIRTY,
  ],
  examples: [
    ['backfill readings --from 2026-11-01 --to 2026-11-30 --missing --dry-run', 'Find the gaps in a month'],
    ['backfill readings --from 2026-11-01 --to 2026-11-30 --downstream', 'Rebuild it, and all that is built from it'],
  ],
  json: `${outcomeShape('parts: [{ job, runTimes, resumed }]')}\nWith --dry-run: { environment, commit, dryRun, parts }`,
} as const satisfies Declaration;

export type BackfillArgs = OptionsOf<typeof backfill>;
