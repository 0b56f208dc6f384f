import { expressionsIn, isRunnerSql, type Rule } from '@runyard/catalog';

export const unusedOutput: Rule = {
  name: 'unused-output',
  severity: 'error',
  description:
    "The job is never told an output's location. Each attempt has a new one, so the job cannot know where to " +
    'write.',
  failing: { job: 'outputs: { status: { table: gold.status } }' },
  passing: {
    job: `
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status`,
  },
  job({ program, outputs, mode }, { templates, report, isDamaged }) {
    if (outputs.length === 0 || mode === 'streaming' || isRunnerSql(program) || isDamaged([program.kind])) return;
    const given = new Set<string>();
    for (const { path, text } of templates) {
      if (path[0] === 'tags') continue;
      for (const { reference } of expressionsIn(text)) {
        if (reference.kind === 'output' && reference.field !== 'bucket') given.add(reference.name);
      }
    }
    const where = program.kind === 'spark' ? '"spark.args" or "spark.env"' : '"hive.vars"';
    for (const { name } of outputs) {
      if (given.has(name)) continue;
      report(
        ['outputs', name],
        `the job is never told where to write "${name}". Pass "\${{ outputs.${name}.location }}" in ${where}.`,
      );
    }
  },
};
