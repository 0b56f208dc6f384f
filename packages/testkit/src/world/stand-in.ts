import { type Context, deployedDefinitions, LedgerReader, standInFor } from '@runyard/reconciler';

/** As the command line does for an invalid catalog: the deployed one takes its place, if the ledger has it. */
export async function withStandIn(context: Context): Promise<Context> {
  const { catalog, ports } = context;
  const { invalid } = ports.repository;
  if (!invalid) return context;
  const ledger = new LedgerReader(ports.store, catalog.environment.state);
  const records = await ledger.open();
  if (!records.deployment) throw invalid.error;
  const definitions = await deployedDefinitions(ledger, records);
  if (!definitions) return { ...context, catalog: { ...catalog, name: records.deployment.catalog } };
  const { catalog: deployed, ...code } = standInFor(definitions);
  const repository = { ...ports.repository, ...code, invalid: { ...invalid, standsInFor: records.deployment.commit } };
  return { ...context, catalog: deployed, ports: { ...ports, repository } };
}
