import { type Catalog, type Output, outputOf, type TableName } from '@runyard/catalog';
import type { EnvironmentPolicy, PoliciesRecord, TablePolicy } from '../../ledger/documents/index.ts';
import type { OpenRecords } from '../../ledger/reader.ts';
import { isExact } from '../../ports/index.ts';
import type { Selection } from '../../selection.ts';

/** What the ledger says was deployed, and the checkout that asks. */
export interface PolicySources {
  records: Pick<OpenRecords, 'deployment' | 'policies'>;
  catalog: Catalog;
  commit: string;
}

function declaredForTable({ retain, expireAfterMs }: Output): TablePolicy {
  return { retain, expireAfterMs };
}

function declaredForEnvironment({ environment: { retainLogsMs } }: Catalog): EnvironmentPolicy {
  return { retainLogsMs };
}

/** A table that has left the catalog keeps its last retention, and nothing else deletes from it. */
export function planPolicies(
  { policies, tables: published }: Pick<OpenRecords, 'policies' | 'tables'>,
  catalog: Catalog,
  selection: Selection,
): PoliciesRecord {
  const declared = new Map(
    [...catalog.jobs.values()]
      .filter(({ name }) => selection.has(name))
      .flatMap(({ outputs }) => outputs.map((output) => [output.table, declaredForTable(output)] as const)),
  );
  const kept = Object.entries(policies?.tables ?? {}).flatMap(([table, policy]): [TableName, TablePolicy][] => {
    if (!selection.isEverything) return [[table, policy]];
    return published.has(table) ? [[table, { retain: policy.retain }]] : [];
  });
  return { environment: declaredForEnvironment(catalog), tables: Object.fromEntries([...kept, ...declared]) };
}

/** The deployed policy of a table. `recorded` is the retention that the data in question was written under. */
export function policyOf(sources: PolicySources, table: TableName, recorded: TablePolicy['retain']): TablePolicy {
  const deployed = sources.records.policies?.tables[table];
  if (deployed) return deployed;
  const output = outputOf(sources.catalog, table)?.output;
  if (output && isDeployed(sources)) return declaredForTable(output);
  const { versions, forMs } = output?.retain ?? recorded;
  return { retain: { versions: Math.max(versions, recorded.versions), forMs: Math.max(forMs, recorded.forMs) } };
}

export function environmentPolicyOf(sources: PolicySources): EnvironmentPolicy {
  return sources.records.policies?.environment ?? (isDeployed(sources) ? declaredForEnvironment(sources.catalog) : {});
}

function isDeployed({ records, commit }: PolicySources): boolean {
  return records.deployment?.commit === commit && isExact(commit);
}
