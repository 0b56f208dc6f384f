import {
  expressionsIn,
  type JobDefinition,
  nearestOrAll,
  type Reference,
  type Rule,
  type RuleContext,
} from '@runyard/catalog';
import { scopeOf } from './scope.ts';

export const unknownReference: Rule = {
  name: 'unknown-reference',
  severity: 'error',
  description: 'An expression names an input or output that the job lacks, or a property that it cannot have.',
  failing: {
    job: `
inputs: { raw: { location: s3://acme-raw/ } }
spark: { args: ["\${{ inputs.row.location }}"] }`,
  },
  passing: {
    job: `
inputs: { raw: { location: s3://acme-raw/ } }
spark: { args: ["\${{ inputs.raw.location }}"] }`,
  },
  written(definition, context) {
    if (definition.kind !== 'Job') return;
    for (const template of context.templates) {
      if (scopeOf(template) !== 'attempt') continue;
      for (const { reference } of expressionsIn(template.text)) {
        const problem = whyUnanswerable(reference, definition, context);
        if (problem) context.report(template.path, problem);
      }
    }
  },
};

export function whyUnanswerable(
  reference: Reference,
  job: JobDefinition,
  { isDamaged }: RuleContext,
): string | undefined {
  if (reference.kind === 'checkpoint' && job.mode !== 'streaming' && !isDamaged(['mode'])) {
    return 'only a job with "mode: streaming" has a checkpoint.';
  }
  if (reference.kind !== 'input' && reference.kind !== 'output') return undefined;
  const { kind, name, field } = reference;
  const side = kind === 'input' ? 'inputs' : 'outputs';
  if (isDamaged([side, name])) return undefined;
  const named = job[side] ?? {};
  if (!Object.hasOwn(named, name)) return `this job has no ${kind} "${name}".${nearestOrAll(name, Object.keys(named))}`;

  const input = kind === 'input' ? job.inputs?.[name] : undefined;
  if (input?.runs && field === 'location') {
    return `"${name}" spans several run times, each with its own location. Use "inputs.${name}.locations".`;
  }
  if (input && field === 'table' && input.table === undefined) {
    return `"${name}" is a location and has no table. Use "inputs.${name}.location".`;
  }
  return undefined;
}
