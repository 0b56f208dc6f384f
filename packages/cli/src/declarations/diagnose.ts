import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';
import { ATTEMPT_CHOICE } from './shared-options.ts';

export const diagnose = {
  name: 'diagnose',
  group: 'Operate',
  summary: 'Say why a job failed, and what mends it',
  description:
    "Shows a failed attempt's root exception, your own line, the cause and the YAML change that mends it. By default " +
    'it takes the latest failure that nothing has made up for. For an attempt that is slow to start, it says why. ' +
    'Outside GitHub Actions it also shows sample rows and the values that errors quote, if you may read them.',
  arguments: { '<job>': 'the job' },
  options: ATTEMPT_CHOICE,
  examples: [['diagnose readings --env prod', "Find out why last night's run failed"]],
  json: `{
  job, runTime, attemptId, outcome, message?, exception?: { type, message }, frame?: { file, line, code? },
  failedChecks, lastOutput, finding?: { signature, cause, fix, yaml?: { kind, file?, text } }, logs?, notes
}`,
} as const satisfies Declaration;

export type DiagnoseArgs = OptionsOf<typeof diagnose>;
