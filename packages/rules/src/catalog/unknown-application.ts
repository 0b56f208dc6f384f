import { didYouMean, type Rule } from '@runyard/catalog';

export const unknownApplication: Rule = {
  name: 'unknown-application',
  severity: 'error',
  description: 'A job names an application that is not defined, or not enabled in one of its environments.',
  failing: { job: 'application: elt' },
  passing: { job: 'application: etl' },
  job({ application: name }, { application, catalog, environment, mayBeDefined, report }) {
    if (application || mayBeDefined(name)) return;
    const renamed = [...catalog.applications.values()].find(({ renamedFrom }) => renamedFrom === name);
    const hint = renamed ? ` It was renamed to "${renamed.name}".` : didYouMean(name, catalog.applications.keys());
    const where = hint ? '' : ` in the environment "${environment.name}"`;
    report(['application'], `no application is named "${name}"${where}.${hint}`);
  },
};
