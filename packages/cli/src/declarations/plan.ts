import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';
import { PRUNE, SELECTION } from './shared-options.ts';

export const plan = {
  name: 'plan',
  group: 'Deploy and run',
  summary: 'Show what would change',
  description:
    'Shows the steps that `reconcile` would take against the live environment, and takes none. A read-only role will do. ' +
    'With --base it shows what merging this checkout would do to every environment, or to the one given with --env, ' +
    'and needs no credentials.',
  options: [
    {
      flags: '--base <ref>',
      help: 'compare offline with the commit where this branch left that git revision',
      conflicts: ['prune', 'changedSince'],
    },
    { flags: '--comment', help: 'with --base, in a workflow: keep the plan in one comment on the pull request' },
    {
      flags: '--recent-cost <env>',
      help: 'with --base and credentials: add what changed jobs cost there in the last week',
    },
    ...SELECTION,
    PRUNE,
    { flags: '--detailed-exitcode', help: 'exit 2 if resources would change; runs that are due do not count' },
  ],
  examples: [
    ['plan --base main', 'See what this branch changes, as its reviewer will'],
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
}
With --base: {
  hasChanges, base: { ref, commit, catalog }, costAssumptions,
  environments: [{
    environment, action, warnings, settings,
    applications, jobs, tables, runs, downstream, cost
  }]
}`,
} as const satisfies Declaration;

export type PlanArgs = OptionsOf<typeof plan>;
