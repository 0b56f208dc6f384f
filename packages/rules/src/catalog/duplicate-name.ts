import type { Rule, Source } from '@runyard/catalog';

export const duplicateName: Rule = {
  name: 'duplicate-name',
  severity: 'error',
  description: 'Two jobs, or two applications, have the same name, or names that differ only in case.',
  failing: {
    job: `
name: daily
---
name: Daily`,
  },
  passing: {
    job: `
name: daily
---
name: weekly`,
  },
  catalog(_, { defined, about }) {
    for (const [kind, all] of [
      ['a job', defined.jobs],
      ['an application', defined.applications],
    ] as const) {
      const sources = new Map<string, Source>();
      for (const one of all) {
        const first = sources.get(one.name.toLowerCase());
        if (first)
          about(one).report(['name'], `${kind} of this name is already defined, at ${first.file}:${first.line}.`);
        else sources.set(one.name.toLowerCase(), one.source);
      }
    }
  },
};
