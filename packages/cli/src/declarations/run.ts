import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';
import { ALLOW_DIRTY, AT, outcomeShape, TIMEOUT } from './shared-options.ts';

export const run = {
  name: 'run',
  group: 'Deploy and run',
  summary: 'Run one job now',
  description:
    'Makes a new attempt for one run time, in a fresh location, and publishes it if it passes. It first applies what ' +
    'the job needs. It does not run the jobs that this one reads from.',
  arguments: { '<job>': 'the job' },
  options: [
    AT,
    { flags: '--replace-future', help: 'also replace data whose run time lies in the future' },
    { flags: '--no-wait', help: 'return once it has started; a later pass publishes it' },
    TIMEOUT,
    ALLOW_DIRTY,
  ],
  examples: [
    ['run sensor-status', 'Try a change to the job on local Spark'],
    ['run readings --env prod --at 2026-12-01', 'Rebuild one day'],
  ],
  json: outcomeShape('result?: { job, runTime, attemptId, number, outcome, cause?, message?, checks }'),
} as const satisfies Declaration;

export type RunArgs = OptionsOf<typeof run>;
