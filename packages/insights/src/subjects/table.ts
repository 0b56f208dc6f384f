import { type Catalog, outputOf, type TableName } from '@runyard/catalog';
import { suggest, UserError } from '@runyard/core';

/**
 * The tables that a typed name may mean, likeliest first. It is always one of this environment's, with or without
 * the `databasePrefix` typed.
 */
export function tableNamesFor(catalog: Catalog, typed: string): TableName[] {
  const declared = outputOf(catalog, typed)?.output.table;
  if (declared !== undefined) return [declared];
  const name = typed.toLowerCase();
  if (!/^\w+\.\w+$/.test(name)) return [];
  const { databasePrefix } = catalog.environment;
  return [...new Set([databasePrefix + name, ...(name.startsWith(databasePrefix) ? [name] : [])])];
}

/** `formerTables` are those that the ledger knows, some of which may have left the catalog. */
export function noSuchTable(catalog: Catalog, typed: string, formerTables: Iterable<TableName> = []): UserError {
  const { name: environment, databasePrefix } = catalog.environment;
  const declared = outputOf(catalog, typed);
  if (declared) {
    return new UserError(`${declared.output.table} has not been published in the environment "${environment}" yet.`, {
      hint: `The job ${declared.job.name} writes it. \`runyard status\` shows what that is waiting for.`,
    });
  }
  const name = typed.toLowerCase();
  const tables = [...catalog.jobs.values()].flatMap(({ outputs }) => outputs.map(({ table }) => table));
  const known = [...new Set([...tables, ...formerTables])];
  const near =
    suggest(name, known) ??
    suggest(databasePrefix + name, known) ??
    known.find((table) => table.endsWith(`.${name}`)) ??
    catalog.jobs.get(typed)?.outputs[0]?.table;
  const some = `The catalog writes ${tables.slice(0, 5).join(', ')}${tables.length > 5 ? ' and more' : ''}.`;
  return new UserError(`No table is named "${typed}" in the environment "${environment}".`, {
    hint: near ? `Did you mean "${near}"?` : tables.length > 0 ? some : undefined,
  });
}
