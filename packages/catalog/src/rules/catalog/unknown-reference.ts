import { nearestOrAll } from '../../diagnostics/wording.ts';
import { expressionsIn, type Reference } from '../../expressions/parse.ts';
import type { JobDefinition } from '../../schema/job.ts';
import type { Rule, RuleContext } from '../rule.ts';
import { scopeOf, templatesIn } from './templates.ts';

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
    for (const { path, text } of templatesIn(definition)) {
      if (scopeOf(path) !== 'attempt') continue;
      for (const { reference } of expressionsIn(text)) {
        const problem = problemWith(reference, definition, context);
        if (problem) context.report(path, problem);
      }
    }
  },
};

function problemWith(reference: Reference, job: JobDefinition, { isDamaged }: RuleContext): string | undefined {
  if (reference.kind === 'checkpoint' && job.mode !== 'streaming' && !isDamaged(['mode'])) {
    return 'only a job with "mode: streaming" has a checkpoint.';
  }
  if (reference.kind !== 'input' && reference.kind !== 'output') return undefined;
  const { kind, name, field } = reference;
  if (isDamaged([`${kind}s`, name])) return undefined;
  const names = Object.keys(job[`${kind}s`] ?? {});
  if (!names.includes(name)) return `this job has no ${kind} "${name}".${nearestOrAll(name, names)}`;

  const input = kind === 'input' ? job.inputs?.[name] : undefined;
  if (input?.runs && field === 'location') {
    return `"${name}" spans several run times, each with its own location. Use "inputs.${name}.locations".`;
  }
  if (input && field === 'table' && input.table === undefined) {
    return `"${name}" is a location and has no table. Use "inputs.${name}.location".`;
  }
  return undefined;
}
