import type { Declaration } from '../frame/declaration.ts';
import { PRUNE, SELECTION } from './shared-options.ts';

export const plan: Declaration = {
  name: 'plan',
  group: 'Deploy and run',
  summary: 'Show what would change',
  description:
    'Shows the steps that `reconcile` would take against the live environment, and takes none. A read-only role will do.',
  options: [
    ...SELECTION,
    PRUNE,
    { flags: '--detailed-exitcode', help: 'exit 2 if resources would change; runs that are due do not count' },
  ],
  examples: [
    ['plan --env prod', 'See what a merge, or someone in the console, has made different'],
    ['plan --env prod --detailed-exitcode', 'Detect drift from a script'],
  ],
  json: `{
  environment, commit, hasChanges,
  steps: [{ kind, reason, ... }],
  open, waiting, problems,  // as for reconcile
  backlog: [{ job, count, oldest, suspended }],
  recentCost?,  // as for cost: the last week of the jobs that change
  departed: [application]
}`,
  load: () => import('../commands/plan.ts'),
};
