import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';
import { outcomeShape } from './shared-options.ts';

export const cancel = {
  name: 'cancel',
  group: 'Deploy and run',
  summary: "Stop a job's runs",
  description:
    "Stops a job's open attempts and drops its queued runs and backfills. Nothing of them is published or retried. " +
    'The schedule goes on; to hold that too, set `suspend: true`.',
  arguments: { '<job>': 'the job' },
  options: [
    { flags: '--at <time>', help: 'only this run time, which is given up if it has failed' },
    { flags: '--failed', help: 'also give up every run time that has failed for good' },
    { flags: '--no-wait', help: 'return without seeing the job runs end' },
  ],
  examples: [['cancel readings --env prod', 'Stop a run, or a backfill that was a mistake']],
  json: outcomeShape(),
} as const satisfies Declaration;

export type CancelArgs = OptionsOf<typeof cancel>;
