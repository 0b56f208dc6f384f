import type { Path, Rule, RuleContext } from '@runyard/catalog';

export const nameTooLong: Rule = {
  name: 'name-too-long',
  severity: 'error',
  description:
    'A name is too long for where it goes on AWS: 64 characters for a catalog, an environment or an application, ' +
    "128 for a job, and 255 for a table or a database with its environment's prefix.",
  failing: {
    application: 'name: eeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeee',
    job: 'application: eeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeee',
  },
  passing: {
    application: 'name: eeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeee',
    job: 'application: eeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeee',
  },
  catalog({ name, environment }, { report }) {
    checkLength(name, 64, ['name'], report);
    checkLength(environment.name, 64, ['environments', environment.name], report);
  },
  application({ name }, { report }) {
    checkLength(name, 64, ['name'], report);
  },
  job({ name, outputs }, { report }) {
    // A tag holds it, and so does a file's name in a local ledger.
    checkLength(name, 128, ['name'], report);
    for (const output of outputs) {
      for (const part of output.table.split('.')) checkLength(part, 255, ['outputs', output.name, 'table'], report);
    }
  },
};

function checkLength(name: string, most: number, path: Path, report: RuleContext['report']): void {
  if (name.length > most)
    report(path, `"${name.slice(0, 24)}…" has ${name.length} characters, and the most is ${most}.`);
}
