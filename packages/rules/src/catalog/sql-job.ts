import { isRunnerSql, type Rule } from '@runyard/catalog';

export const sqlJob: Rule = {
  name: 'sql-job',
  severity: 'error',
  description:
    'A `.sql` job has one result, so it has at most one output. Its inputs become views, so their names must be ' +
    'SQL identifiers that differ in more than case.',
  failing: {
    job: `
spark: { entryPoint: status.sql }
outputs: { a: { table: gold.a }, b: { table: gold.b } }`,
    files: { 'status.sql': 'SELECT 1 AS n' },
  },
  passing: {
    job: `
spark: { entryPoint: status.sql }
outputs: { a: { table: gold.a } }`,
    files: { 'status.sql': 'SELECT 1 AS n' },
  },
  job(job, { report }) {
    if (!isRunnerSql(job.program)) return;
    for (const { name } of job.outputs.slice(1)) {
      report(
        ['outputs', name],
        'a .sql job has one output, the result of its last statement. Make this one a job of its own.',
      );
    }
    const views = new Set<string>();
    for (const { name } of job.inputs) {
      if (name.includes('-'))
        report(['inputs', name], `a view cannot be named "${name}". Use "${name.replaceAll('-', '_')}".`);
      else if (views.has(name.toLowerCase()))
        report(['inputs', name], `"${name}" differs from another input only in case, which SQL ignores.`);
      views.add(name.toLowerCase());
    }
  },
};
