import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';
import { ALLOW_DIRTY, outcomeShape, PRUNE, SELECTION, TIMEOUT } from './shared-options.ts';

export const reconcile = {
  name: 'reconcile',
  group: 'Deploy and run',
  summary: 'Apply, start what is due, and publish what is done',
  description:
    'Makes one pass: applies the catalog, verifies and publishes the attempts that have ended, and starts the run ' +
    'times that are due. It is safe to run at any time, to run twice at once, and to interrupt.',
  options: [
    { flags: '--wait', help: 'repeat until nothing is open or can start' },
    TIMEOUT,
    ...SELECTION,
    PRUNE,
    ALLOW_DIRTY,
  ],
  examples: [
    ['reconcile --wait', 'Run what is due on local Spark, to the end'],
    ['reconcile --wait --select +sensor-status', 'Only that job and those that it reads from'],
    ['reconcile --env prod --wait --timeout 10m', 'As the workflow does'],
  ],
  json: outcomeShape(),
} as const satisfies Declaration;

export type ReconcileArgs = OptionsOf<typeof reconcile>;
