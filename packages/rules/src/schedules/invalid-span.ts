import { parseTemplate, type Rule } from '@runyard/catalog';
import { exampleProducer } from '../catalog/example-producer.ts';
import { isTimeSometimes } from './invalid-date.ts';

export const invalidSpan: Rule = {
  name: 'invalid-span',
  severity: 'error',
  description: 'An end of `runs` is not a date or a time, whatever the run time.',
  failing: {
    job: `${exampleProducer()}
inputs:
  status:
    table: gold.status
    runs: { from: "yesterday", to: "\${{ run.time - 1h }}" }`,
  },
  passing: {
    job: `${exampleProducer()}
inputs:
  status:
    table: gold.status
    runs: { from: "\${{ run.time - 7d }}", to: "\${{ run.time - 1h }}" }`,
  },
  written(definition, { report }) {
    if (definition.kind !== 'Job') return;
    for (const [name, { runs }] of Object.entries(definition.inputs ?? {})) {
      for (const end of ['from', 'to'] as const) {
        if (!runs || !isOfRunTimeAlone(runs[end]) || isTimeSometimes(runs[end])) continue;
        report(['inputs', name, 'runs', end], `"${end}" must give a date or a time, as "\${{ run.time - 1d }}" does.`);
      }
    }
  },
};

/** Any other expression has an error of its own. */
function isOfRunTimeAlone(template: string): boolean {
  const parsed = parseTemplate(template);
  return parsed.ok && parsed.parts.every((part) => part.kind === 'text' || part.reference.kind === 'run');
}
