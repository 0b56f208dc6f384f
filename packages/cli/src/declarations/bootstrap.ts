import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';

export const bootstrap = {
  name: 'bootstrap',
  group: 'Set up',
  summary: 'Print the CloudFormation that an environment needs',
  description:
    'Prints a template with the buckets, the roles for GitHub Actions and for jobs, a dashboard, an alarm for when passes ' +
    'stop and, with `wakeUps: true`, the EventBridge path that wakes the workflow. The policies allow what this catalog ' +
    'reaches and no more. It works offline and deploys nothing: its first lines give the command that does.',
  options: [
    { flags: '--repository <owner/name>', help: 'the GitHub repository to trust (default: the remote `origin`)' },
    { flags: '--branch <name>', help: "the branch that deploys (default: the repository's default branch)" },
  ],
  examples: [['bootstrap --env prod > prod-stack.yaml', 'Save the template for prod']],
  json: 'The template.',
} as const satisfies Declaration;

export type BootstrapArgs = OptionsOf<typeof bootstrap>;
