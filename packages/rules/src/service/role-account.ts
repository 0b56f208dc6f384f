import type { Environment, Rule } from '@runyard/catalog';

export const roleAccount: Rule = {
  name: 'role-account',
  severity: 'warning',
  description:
    "An execution role is in another account than the environment's. A role cannot be passed across accounts.",
  failing: { job: 'executionRole: arn:aws:iam::444455556666:role/reports' },
  passing: { job: 'executionRole: arn:aws:iam::111122223333:role/reports' },
  catalog({ environment }, { report }) {
    const problem = environment.kind === 'aws' && problemOf(environment.executionRole, environment);
    if (problem) report(['environments', environment.name, 'executionRole'], `${problem} Use a role of that account.`);
  },
  job({ executionRole }, { environment, report }) {
    const problem = executionRole !== undefined && problemOf(executionRole, environment);
    if (problem)
      report(['executionRole'], `${problem} Set a role of that account under "environments.${environment.name}".`);
  },
};

function problemOf(role: string, environment: Environment): string | undefined {
  const account = role.split(':')[4];
  if (environment.kind !== 'aws' || !account || !environment.account || account === environment.account)
    return undefined;
  return `this role is in the account ${account}, and "${environment.name}" runs in ${environment.account}.`;
}
