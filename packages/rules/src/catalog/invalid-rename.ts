import type { Rule } from '@runyard/catalog';

export const invalidRename: Rule = {
  name: 'invalid-rename',
  severity: 'error',
  description: '`renamedFrom` gives a name that is still in use, or that another definition also claims.',
  failing: {
    job: `
name: daily
---
name: nightly
renamedFrom: daily`,
  },
  passing: {
    job: `
name: nightly
renamedFrom: daily`,
  },
  catalog(catalog, { about, report }) {
    if (catalog.renamedFrom === catalog.name) report(['renamedFrom'], `"${catalog.name}" is still the catalog's name.`);
    for (const named of [catalog.jobs, catalog.applications]) {
      const heirs = new Map<string, string>();
      for (const one of named.values()) {
        const former = one.renamedFrom;
        if (former === undefined) continue;
        const heir = heirs.get(former);
        if (named.has(former))
          about(one).report(['renamedFrom'], `"${former}" is still defined, so it keeps its history.`);
        else if (heir) about(one).report(['renamedFrom'], `"${heir}" is already renamed from "${former}".`);
        else heirs.set(former, one.name);
      }
    }
  },
};
