import { expressionsIn, type Rule } from '@runyard/catalog';
import { suppliesOf } from './supplies.ts';

const example = (field: string): string => `
name: status
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status: { table: gold.status, partitionBy: [site], replace: written }
---
inputs: { status: { table: gold.status } }
spark: { args: ["\${{ inputs.status.${field} }}"] }`;

export const scatteredInput: Rule = {
  name: 'scattered-input',
  severity: 'warning',
  description:
    'An input whose producer has `replace: written` comes to lie in the folders of several attempts. A job that ' +
    'takes its one `location` cannot start from then on.',
  failing: { job: example('location') },
  passing: { job: example('locations') },
  job(job, context) {
    for (const { input, producer, output } of suppliesOf(job, context)) {
      if (input.runs || output.replace !== 'written' || output.partitionBy.length === 0) continue;
      const message = `"${producer.name}" keeps partitions of earlier runs, so "${input.name}" may lie in several locations. Use "inputs.${input.name}.locations".`;
      for (const { path, text } of context.templates) {
        const takesOne = expressionsIn(text).some(
          ({ reference }) =>
            reference.kind === 'input' && reference.name === input.name && reference.field === 'location',
        );
        if (takesOne) context.report(path, message);
      }
    }
  },
};
