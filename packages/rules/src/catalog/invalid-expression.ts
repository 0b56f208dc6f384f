import { asSentence, formatPath, parseTemplate, type Rule } from '@runyard/catalog';
import { scopeOf } from './scope.ts';

export const invalidExpression: Rule = {
  name: 'invalid-expression',
  severity: 'error',
  description:
    'An expression does not parse, or stands in a field that is needed before its value is known. Any text may ' +
    'use `vars.*` and `environment`. Partitions and inputs may also use the run time, and arguments, `conf`, ' +
    '`env` and tags every name.',
  failing: { job: 'spark: { args: ["${{ run.dat }}"] }' },
  passing: { job: 'spark: { args: ["${{ run.date - 1d }}"] }' },
  written(definition, { templates, report }) {
    for (const template of templates) {
      const { path, text } = template;
      const isVar = definition.kind === 'Catalog' && path.at(-2) === 'vars';
      // What a var's other expressions may be depends on where it is used, and is checked there.
      const scope = definition.kind === 'Job' ? scopeOf(template) : isVar ? 'attempt' : 'nothing';
      const parsed = parseTemplate(text);
      if (!parsed.ok) {
        report(path, asSentence(parsed.problem) + (/[–—−]/.test(text) ? ' Type "-" in place of the long dash.' : ''));
        continue;
      }
      for (const part of parsed.parts) {
        if (part.kind === 'text') continue;
        const { kind } = part.reference;
        if (kind === 'var') {
          // Elsewhere it can only have come from a var's value.
          if (definition.kind === 'Catalog') report(path, 'a var can be used in jobs and applications, but not here.');
        } else if (scope === 'nothing') {
          report(path, `"${formatPath(path)}" is the same for every run, so it cannot use "${part.text}".`);
        } else if (scope === 'run time' && kind !== 'run' && kind !== 'braces') {
          report(path, `"${formatPath(path)}" must follow from the run time alone, so it cannot use "${part.text}".`);
        }
      }
    }
  },
};
