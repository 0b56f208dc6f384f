import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';
import { ATTEMPT_CHOICE } from './shared-options.ts';

export const advise = {
  name: 'advise',
  group: 'Operate',
  summary: 'Suggest how to make a job faster or cheaper',
  description:
    "Reads the Spark event logs of a job's latest runs, and looks for skew, spill, small files, missed broadcasts, " +
    'slow UDFs and workers of the wrong size. Each piece of advice has its evidence and the YAML to paste.',
  arguments: { '<job>': 'the job' },
  options: [
    ...ATTEMPT_CHOICE,
    { flags: '--runs <n>', help: 'how many of the latest runs to read', integerFrom: 1, default: 3 },
  ],
  examples: [['advise moving-average --env prod', 'Find out why it is slow']],
  json: `{
  job, attempts: [{ attemptId, runTime, durationMs, tasks }], notes,
  advice: [{ rule, evidence, advice, yaml?: { kind, file?, text }, attemptIds }]
}`,
} as const satisfies Declaration;

export type AdviseArgs = OptionsOf<typeof advise>;
