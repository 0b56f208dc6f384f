import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';
import { ATTEMPT_CHOICE } from './shared-options.ts';

export const logs = {
  name: 'logs',
  group: 'Operate',
  summary: "Print the driver's output",
  description:
    "Prints the log of a job's latest attempt: Spark's own (stderr), then what the job printed (stdout). Gzipped and " +
    'rolled files are joined, and secrets are masked.',
  arguments: { '<job>': 'the job' },
  options: [
    ...ATTEMPT_CHOICE,
    { flags: '-f, --follow', help: 'keep printing until the job run ends' },
    { flags: '--tail <lines>', help: 'only the last lines of each stream', integerFrom: 1 },
    { flags: '--stream <name>', help: 'only this stream', choices: ['stdout', 'stderr'] },
    { flags: '--executor <id>', help: "an executor's log in place of the driver's" },
    { flags: '--checks', help: "the log of the job run that checked the output's rows" },
    {
      flags: '--ui',
      help: 'print a link to the Spark UI in place of the log',
      conflicts: ['follow', 'tail', 'stream', 'executor'],
    },
  ],
  examples: [
    ['logs readings --stream stdout', 'See what the script printed'],
    ['logs readings --env prod --follow --tail 20', 'Watch a run'],
  ],
  json: `{
  job, runTime?, attemptId?, jobRunId?, location?, lines: [{ stream, text }], notes
}
With --ui: { url, reason? }`,
} as const satisfies Declaration;

export type LogsArgs = OptionsOf<typeof logs>;
