import { type Catalog, type Output, outputOf, type TableName } from '@runyard/catalog';
import type { PoliciesRecord, TablePolicy } from '../../ledger/documents/index.ts';
import type { OpenRecords } from '../../ledger/reader.ts';
import { isExact } from '../../ports/index.ts';
import type { Selection } from '../../selection.ts';

/** What the ledger says was deployed, and the checkout that asks. */
export interface PolicySources {
  records: Pick<OpenRecords, 'deployment' | 'policies'>;
  catalog: Catalog;
  commit: string;
  /** The ledger has been found behind, so it may also have missed the deploy of this checkout. */
  isInDoubt: boolean;
}

type Retention = TablePolicy['retain'];

export function policySources(records: OpenRecords, catalog: Catalog, commit: string): PolicySources {
  const wasBehind = [...records.tables.values()].some(({ recovered }) => recovered);
  return { records, catalog, commit, isInDoubt: wasBehind && records.deployment?.commit !== commit };
}

function declaredForTable({ retain, expireAfterMs }: Output): TablePolicy {
  return { retain, expireAfterMs };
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
  const { retainLogsMs } = catalog.environment;
  return { environment: { retainLogsMs }, tables: Object.fromEntries([...kept, ...declared]) };
}

/** The deployed retention of a table. `recorded` is the one that the data in question was written under. */
export function retentionOf(sources: PolicySources, table: TableName, recorded: Retention): Retention {
  const deployed = sources.records.policies?.tables[table]?.retain;
  if (deployed && !sources.isInDoubt) return deployed;
  const declared = outputOf(sources.catalog, table)?.output.retain;
  if (declared && !deployed && isDeployed(sources)) return declared;
  const known = deployed ?? recorded;
  const { versions, forMs } = declared ?? known;
  return { versions: Math.max(versions, known.versions), forMs: Math.max(forMs, known.forMs) };
}

export function expiryOf({ records, catalog, isInDoubt }: PolicySources, table: TableName): number | undefined {
  const deployed = records.policies?.tables[table]?.expireAfterMs;
  return isInDoubt ? longer(deployed, outputOf(catalog, table)?.output.expireAfterMs) : deployed;
}

export function logRetentionOf(sources: PolicySources): number | undefined {
  const [deployed, declared] = [sources.records.policies?.environment, sources.catalog.environment.retainLogsMs];
  if (!deployed) return isDeployed(sources) ? declared : undefined;
  return sources.isInDoubt ? longer(deployed.retainLogsMs, declared) : deployed.retainLogsMs;
}

/** `undefined` is for ever. */
function longer(one: number | undefined, other: number | undefined): number | undefined {
  return one === undefined || other === undefined ? undefined : Math.max(one, other);
}

function isDeployed({ records, commit }: PolicySources): boolean {
  return records.deployment?.commit === commit && isExact(commit);
}
