import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';
import { SELECTION } from './shared-options.ts';

export const status = {
  name: 'status',
  group: 'Operate',
  summary: 'Show every job at a glance, problems first',
  description:
    "Shows each job's last result, the age of its newest data, what runs, what waits and for what, what is late or " +
    'stale, and its next firing. It reads the ledger, so it is as recent as the last pass.',
  options: [
    ...SELECTION,
    { flags: '--all', help: 'list every job, however many there are' },
    { flags: '--watch', help: 'keep it up to date until interrupted' },
  ],
  examples: [
    ['status --env prod', 'See what needs attention'],
    ['status --select readings+ --watch', 'Follow a job and all that depends on it'],
  ],
  json: `{
  catalog, environment, at, commit?, lastPassAt?, passesHaveStopped, draining, damage,
  jobs: [{ name, owner?, state, removed, last?, lastPublished?, failures, failedRunTimes, running, waiting,
           due?, backfilling, late, stale, nextFiring?, held: [{ table, runTime, command }], heldUpBy?,
           trouble?: { count, from?, through?, exception?, holdsUp } }]
}`,
} as const satisfies Declaration;

export type StatusArgs = OptionsOf<typeof status>;
