import type { Declaration } from '../frame/declaration.ts';
import type { OptionsOf } from '../frame/options.ts';
import { SELECTION } from './shared-options.ts';

export const report = {
  name: 'report',
  group: 'Operate',
  summary: 'Write a static site about every job and table',
  description:
    'Writes pages that open from disk with no network: what needs attention, a grid of run times, the dependency ' +
    'graph, trends of duration and cost, and a page for each job, attempt and table. It replaces an earlier report ' +
    'in that folder, and refuses a folder that holds anything else.',
  options: [
    { flags: '--out <dir>', help: 'the folder to write to', required: true },
    {
      flags: '--attempts <n>',
      help: 'attempts to show of each job (default: 30, and fewer in a large catalog)',
      integerFrom: 1,
    },
    ...SELECTION,
  ],
  examples: [['report --out report --env prod', 'Then open report/index.html']],
  json: '{ index, jobs, tables }',
} as const satisfies Declaration;

export type ReportArgs = OptionsOf<typeof report>;
