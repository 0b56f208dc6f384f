// Finds what was last deployed when the checkout's catalog is invalid, and so may not even say where its state is.
import { realpathSync } from 'node:fs';
import { join, relative } from 'node:path';
import { type Catalog, catalogFolder, codeOf, type InvalidCatalogError, type LoadedCatalog } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import {
  admit,
  baseOf,
  type DefinitionsRecord,
  definitionsOf,
  deployedDefinitions,
  isLedgerOf,
  LedgerReader,
  type OpenRecords,
  type Purpose,
  type Repository,
  standInFor,
} from '@runyard/reconciler';
import { loadCatalog, loadCatalogFromFiles } from '@runyard/rules';
import { plainText, renderDiagnostics } from '@runyard/views/console';
import type { OpenCatalog } from '../catalog.ts';
import { codeTools } from '../code-tools.ts';
import { errorsOf } from '../frame/failure.ts';
import type { Invocation } from '../frame/invocation.ts';
import { Checkout } from '../git/checkout.ts';
import { earlierCatalogFiles } from '../git/earlier-catalogs.ts';
import { openAdapters } from '../ports/connect.ts';
import { openRepository } from '../ports/repository.ts';
import { awsTime } from '../ports/system.ts';

interface Trouble {
  loaded: LoadedCatalog;
  error: InvalidCatalogError;
  purpose: Purpose;
  allowDirty?: boolean;
}

/** A catalog that says where the state may be. One from git holds only what lies in the Catalog's own file. */
interface Lead {
  catalog: Catalog;
  commit?: string;
  /** Its name is made up. */
  isNameless?: boolean;
}

/** Each costs calls to an account that the catalog may have left long ago. */
const MOST_STATES = 3;

/** It throws the catalog's own error if nothing can stand in. */
export async function openStandIn(
  invocation: Invocation,
  { loaded, error, purpose, allowDirty }: Trouble,
): Promise<OpenCatalog & { repository: Repository }> {
  const { catalogFolder: folder, environment, output } = invocation;
  const { root } = loaded;
  const tools = codeTools(root, (message) => output.progress(message));
  const salvaged = loaded.salvage(environment);
  const standingIn = async (catalog: Catalog, standsInFor?: string): Promise<Repository> => {
    const own = await openRepository(
      { ...catalog, root },
      { catalogFolder: folder, tools, allowDirty, isInvalid: true },
    );
    return { ...own, invalid: { commit: own.commit, error, standsInFor } };
  };
  const warn = (instead: string): void => {
    output.progress(renderDiagnostics(errorsOf(error), output.progressStyle));
    output.progress(
      `${output.progressStyle.colors.yellow('warning:')} The catalog is invalid, so this goes by ${instead}.`,
    );
  };
  const asItIs = async (lead: Lead, name = lead.catalog.name): ReturnType<typeof openStandIn> => {
    const earlier = lead.commit === undefined ? salvaged : await atCommit(invocation, lead.commit, async (it) => it);
    // It was never deployed, so it cannot let rows out of the warehouse (P10).
    const discreet = { ...lead.catalog.environment, samples: false };
    const catalog = { ...(earlier ?? lead.catalog), name, environment: discreet, root };
    warn('what can be read of it');
    return { ...catalog, repository: await standingIn(catalog) };
  };

  let first: { lead: Lead; founds: boolean } | undefined;
  for (const lead of leadsTo(invocation, salvaged)) {
    const { founds } = await admit(purpose, { catalog: lead.catalog, repository: await standingIn(lead.catalog) });
    first ??= { lead, founds };
    const found = await ledgerAt(invocation, lead);
    if (!found?.records.deployment) continue;
    const { deployment } = found.records;
    const rebuilt = (commit: string): Promise<DefinitionsRecord | undefined> =>
      atCommit(invocation, baseOf(commit), (catalog, treeRoot) =>
        definitionsOf(catalog, { commit, codeOf: (job) => codeOf(catalog, job, codeTools(treeRoot)) }),
      );
    const definitions = await deployedDefinitions(found.ledger, found.records, rebuilt);
    if (!definitions) return asItIs(lead, deployment.catalog);

    const standIn = standInFor(definitions, async (name) => {
      const job = salvaged?.jobs.get(name);
      return salvaged && job && codeOf(salvaged, job, tools);
    });
    warn(
      standIn.commit === 'uncommitted'
        ? 'what was deployed last'
        : `commit ${standIn.commit.slice(0, 12)}, which was deployed last`,
    );
    const catalog = { ...standIn.catalog, environment: foundAt(standIn.catalog, lead.catalog), root };
    const repository = await standingIn(catalog, deployment.commit);
    return { ...catalog, repository: { ...repository, commit: standIn.commit, codeOf: standIn.codeOf } };
  }
  if (first?.founds && !first.lead.isNameless) return asItIs(first.lead);
  throw error;
}

/** The checkout's own word first, then that of the commits before it. */
function* leadsTo({ catalogFolder: folder, environment }: Invocation, salvaged: Catalog | undefined): Generator<Lead> {
  const read = (files: Record<string, string>): Catalog | undefined =>
    loadCatalogFromFiles(files, { folder: catalogFolder(folder) }).salvage(environment);
  const tried = new Set<string>();
  const isNew = (catalog: Catalog | undefined): catalog is Catalog => {
    const place = catalog && placeOf(catalog);
    if (place === undefined || tried.has(place)) return false;
    tried.add(place);
    return true;
  };
  if (isNew(salvaged)) yield { catalog: salvaged };
  const checkout = Checkout.find(folder);
  for (const { commit, files } of checkout ? earlierCatalogFiles(checkout, folder) : []) {
    if (tried.size >= MOST_STATES) return;
    const catalog = read(files);
    if (isNew(catalog)) yield { catalog, commit };
  }
  // The state of `local` lies beside the folder, whatever the catalog says.
  const bare = tried.size === 0 ? read({ 'catalog.yaml': 'kind: Catalog\nversion: 1\nname: unknown\n' }) : undefined;
  if (bare) yield { catalog: bare, isNameless: true };
}

/** Nothing if a field that it takes is missing, and the loader has put a placeholder there. */
function placeOf({ name, environment }: Catalog): string | undefined {
  if (environment.kind === 'local') return name;
  const { account, region, state, warehouse } = environment;
  const isWhole = account !== '' && region !== '' && ![state, warehouse].includes('s3://unknown/');
  return isWhole ? JSON.stringify([name, account, region, state, warehouse]) : undefined;
}

/** The ledger there, if it is this catalog's. */
async function ledgerAt(
  { output }: Invocation,
  { catalog, isNameless }: Lead,
): Promise<{ ledger: LedgerReader; records: OpenRecords } | undefined> {
  try {
    const quiet = (): void => undefined;
    const { store } = await openAdapters(catalog, awsTime(quiet), quiet);
    const ledger = new LedgerReader(store, catalog.environment.state);
    const records = await ledger.open();
    const unreadable = records.unreadable.get(ledger.layout.deployment);
    if (unreadable) throw unreadable;
    const { deployment } = records;
    const isOurs =
      deployment?.environment === catalog.environment.name && (isNameless ?? isLedgerOf(catalog, deployment));
    return isOurs ? { ledger, records } : undefined;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    output.progress(`What was deployed to ${catalog.environment.state} cannot be read. ${plainText(error.message)}`);
    return undefined;
  }
}

/** A project's folder, or a state, may have been moved since. */
function foundAt({ environment }: Catalog, { environment: found }: Catalog): Catalog['environment'] {
  if (environment.kind === 'aws' || found.kind === 'aws') return { ...environment, state: found.state };
  return { ...environment, home: found.home, state: found.state, warehouse: found.warehouse };
}

/** What can be read of the catalog in that commit, if the clone has it. `local` holds paths, so it has to be here. */
async function atCommit<Result>(
  { catalogFolder: folder, environment }: Invocation,
  commit: string,
  use: (catalog: Catalog, root: string) => Promise<Result>,
): Promise<Result | undefined> {
  const checkout = Checkout.find(folder);
  const read = (at: string): Promise<Result> | undefined => {
    const loaded = loadCatalog(at);
    const catalog = loaded.salvage(environment);
    return catalog && use(catalog, loaded.root);
  };
  try {
    // Files that git ignores, such as a JAR that was built, are only here.
    if (checkout?.head() === commit && checkout.changedFiles(commit).length === 0) return await read(folder);
    if (!checkout || environment === 'local') return undefined;
    const path = relative(checkout.root, realpathSync(folder));
    return await checkout.withTree(checkout.resolve(commit), (tree) => read(join(tree, path)));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return undefined;
  }
}
