import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';
import { AT } from './shared-options.ts';

export const render = {
  name: 'render',
  group: 'Write',
  summary: 'Print the request that EMR Serverless would get',
  description: 'Prints a request as JSON, offline.',
} as const satisfies Declaration;

export const renderJob = {
  name: 'render job',
  group: 'Write',
  summary: "Print a job's StartJobRun request",
  description:
    "Prints a job's StartJobRun request as JSON, offline. What only a run knows, such as its attempt's id, is a marked placeholder.",
  arguments: { '<name>': 'the job' },
  options: [AT],
  examples: [
    ['render job readings --env prod --at 2026-12-01', "See the arguments and Spark settings of one day's run"],
  ],
  json: 'The request, as without the flag.',
} as const satisfies Declaration;

export const renderApplication = {
  name: 'render application',
  group: 'Write',
  summary: "Print an application's CreateApplication request",
  description: "Prints an application's CreateApplication request as JSON, offline.",
  arguments: { '<name>': 'the application' },
  examples: [['render application etl --env prod', "See it with that environment's overrides merged in"]],
  json: 'The request, as without the flag.',
} as const satisfies Declaration;

export type RenderJobArgs = OptionsOf<typeof renderJob>;
export type RenderApplicationArgs = OptionsOf<typeof renderApplication>;
