import { resolve } from 'node:path';
import { asSentence, isRunnerSql, isUploaded, parseTemplate, type Rule, whyNoVar } from '@runyard/catalog';
import { whyUnanswerable } from './unknown-reference.ts';

export const sqlExpression: Rule = {
  name: 'sql-expression',
  severity: 'error',
  description:
    "An expression in a `.sql` job's file does not parse, or names a var, input or output that the job does not " +
    'have.',
  failing: { job: 'spark: { entryPoint: status.sql }', files: { 'status.sql': "SELECT '${{ vars.site }}' AS site" } },
  passing: { job: 'spark: { entryPoint: status.sql }', files: { 'status.sql': "SELECT '${{ run.date }}' AS day" } },
  job({ program, folder }, context) {
    if (program.kind !== 'spark' || !isRunnerSql(program) || !isUploaded(program.entryPoint)) return;
    const source = context.repository.readText(resolve(folder, program.entryPoint));
    if (!source) return;
    const parsed = parseTemplate(source.text);
    if (!parsed.ok) {
      context.reportAt({ source, offset: parsed.index }, asSentence(parsed.problem));
      return;
    }
    for (const part of parsed.parts) {
      if (part.kind === 'text') continue;
      const { reference, index } = part;
      const problem =
        reference.kind === 'var'
          ? whyNoVar(reference.name, context.environment)
          : whyUnanswerable(reference, context.written, context);
      if (problem) context.reportAt({ source, offset: index }, problem);
    }
  },
};
