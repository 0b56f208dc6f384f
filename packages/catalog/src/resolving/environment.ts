import { dirname, join } from 'node:path';
import { fillIn } from '../expressions/fill-in.ts';
import { asFolder } from '../locations.ts';
import type { AlertTarget, Environment } from '../model/catalog.ts';
import type { CatalogDefinition, EnvironmentDefinition } from '../schema/catalog.ts';
import { millisecondsIn } from './fields.ts';
import { absoluteFrom } from './paths.ts';

export function resolveEnvironment(
  name: string,
  catalog: CatalogDefinition,
  folders: { catalog: string; definition: string },
): Environment {
  const entry: EnvironmentDefinition = catalog.environments?.[name] ?? {};
  const vars = Object.entries({ ...catalog.vars, ...entry.vars }).map(([key, written]) => {
    const value = fillIn(written, name);
    return [key, /^\.\.?\//.test(value) ? absoluteFrom(folders.definition, value) : value] as const;
  });
  const base = {
    name,
    databasePrefix: entry.databasePrefix?.toLowerCase() ?? '',
    limits: entry.limits ?? {},
    vars: Object.fromEntries(vars),
    alerts: (entry.alerts ?? []).flatMap(({ githubIssue, webhookEnv }): AlertTarget[] => {
      if (webhookEnv !== undefined) return [{ kind: 'webhook', urlVariable: webhookEnv }];
      return githubIssue ? [{ kind: 'githubIssue' }] : [];
    }),
    samples: entry.samples ?? name === 'local',
    ...(entry.retainLogs !== undefined && { retainLogsMs: millisecondsIn(entry.retainLogs) }),
    ...(entry.prices && { prices: entry.prices }),
  };
  if (name === 'local') {
    const home = asFolder(join(dirname(folders.catalog), '.runyard'));
    return { ...base, kind: 'local', home, state: `${home}state/`, warehouse: `${home}warehouse/` };
  }
  // A missing field is an error, so its stand-in is only ever seen by the rules that go on to check the jobs.
  return {
    ...base,
    kind: 'aws',
    account: entry.account ?? '',
    region: entry.region ?? '',
    executionRole: entry.executionRole ?? '',
    state: asFolder(entry.state ?? 's3://unknown'),
    warehouse: asFolder(entry.warehouse ?? 's3://unknown'),
    wakeUps: entry.wakeUps ?? false,
  };
}
