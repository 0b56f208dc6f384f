import { expandForRun, parseTemplate, type Rule } from '@runyard/catalog';
import { parseTime, UserError } from '@runyard/core';
import { exampleProducer } from '../catalog/example-producer.ts';

export const invalidSpan: Rule = {
  name: 'invalid-span',
  severity: 'error',
  description: 'An end of `runs` is not a date or a time.',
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
  written(definition, { now, report }) {
    if (definition.kind !== 'Job') return;
    for (const [name, { runs }] of Object.entries(definition.inputs ?? {})) {
      for (const end of ['from', 'to'] as const) {
        if (!runs || !isOfRunTimeAlone(runs[end])) continue;
        try {
          parseTime(expandForRun(runs[end], { name: definition.name, timezone: 'UTC' }, now), 'UTC');
        } catch (error) {
          if (!(error instanceof UserError)) throw error;
          report(
            ['inputs', name, 'runs', end],
            `"${end}" must give a date or a time, as "\${{ run.time - 1d }}" does.`,
          );
        }
      }
    }
  },
};

/** Any other expression has an error of its own. */
function isOfRunTimeAlone(template: string): boolean {
  const parsed = parseTemplate(template);
  return parsed.ok && parsed.parts.every((part) => part.kind === 'text' || part.reference.kind === 'run');
}
