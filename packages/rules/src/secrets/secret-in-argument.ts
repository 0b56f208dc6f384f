import type { Rule } from '@runyard/catalog';

export const secretInArgument: Rule = {
  name: 'secret-in-argument',
  severity: 'warning',
  description:
    'AWS documents `EMR.secret@NAME` for configuration values only. In an argument, the program may be given that ' +
    'very text.',
  failing: { job: 'spark:\n  args: [--password, EMR.secret@prod/db]' },
  passing: { job: 'spark:\n  env: { DB_PASSWORD: EMR.secret@prod/db }' },
  job({ program }, { report }) {
    if (program.kind !== 'spark') return;
    for (const [index, arg] of program.args.entries()) {
      if (!arg.includes('EMR.secret@')) continue;
      report(['spark', 'args', index], 'a secret may not be resolved in an argument. Pass it under "spark.env".');
    }
  },
};
