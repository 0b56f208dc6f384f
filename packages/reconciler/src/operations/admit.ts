// What a command may do from this checkout. Nothing else decides that.
import type { Catalog } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import type { DeploymentRecord } from '../ledger/documents/index.ts';
import { isOnMainline, type Repository } from '../ports/index.ts';

interface Terms {
  /** `catalog` moves the deployed commit. `jobs` applies those that it runs, and `name` only says whose ledger it is. */
  applies?: 'catalog' | 'jobs' | 'name';
  /** What it leaves behind has to trace to a commit (P8). */
  needsCommit?: boolean;
  /** It can do its work with what was last deployed, in place of an invalid catalog. */
  takesStandIn?: boolean;
}

const TERMS = {
  apply: { applies: 'catalog', needsCommit: true },
  reconcile: { applies: 'catalog', needsCommit: true, takesStandIn: true },
  plan: { applies: 'catalog' },
  run: { applies: 'jobs', needsCommit: true },
  'preview-runs': {},
  collect: { needsCommit: true, takesStandIn: true },
  recover: { applies: 'name', takesStandIn: true },
  undo: { takesStandIn: true },
  look: { takesStandIn: true },
} satisfies Record<string, Terms>;

/** What a command is for. */
export type Purpose = keyof typeof TERMS;

export type CheckoutRole =
  /** Its commit becomes the deployed one. */
  | 'deployer'
  /** It runs jobs of the deployed commit, or of the default branch before anything is deployed. */
  | 'resident'
  /** It runs jobs of another commit, and borrows their records until the next deploy. */
  | 'guest'
  /** It keeps what was last deployed going while the catalog is invalid (P6). */
  | 'caretaker'
  /** It works on the ledger as it stands. */
  | 'bystander';

export interface Permit {
  role: CheckoutRole;
  /** Whether it may begin a ledger where there is none. */
  founds: boolean;
  /** For the user, who may take what is shown for the deployed catalog. */
  notice?: string;
}

export function takesStandIn(purpose: Purpose): boolean {
  const terms: Terms = TERMS[purpose];
  return terms.takesStandIn ?? false;
}

/** Throws if the command may not go on. Without `deployment` it refuses only what it would refuse on any ledger. */
export async function admit(
  purpose: Purpose,
  { catalog, repository }: { catalog: Catalog; repository: Repository },
  deployment?: DeploymentRecord,
): Promise<Permit> {
  const { applies, needsCommit }: Terms = TERMS[purpose];
  const { commit, invalid, untraced } = repository;
  if (invalid && !takesStandIn(purpose)) throw invalid.error;
  if (untraced && needsCommit) throw invalid?.error ?? untraced;
  if (deployment && purpose !== 'look') requireOwnLedger(catalog, deployment);

  // What could be read of an invalid catalog may lack the very field that keeps the data.
  if (invalid && deployment && purpose === 'collect' && !invalid.standsInFor) throw invalid.error;
  if (invalid) return { role: applies === 'catalog' ? 'caretaker' : 'bystander', founds: applies === 'name' };
  if (applies !== 'catalog' && applies !== 'jobs') {
    const notice = await ageNotice(repository, deployment);
    return { role: 'bystander', founds: applies === 'name', notice };
  }

  const newer = await newerCommit(repository, deployment, { orForked: applies === 'catalog' });
  if (newer !== undefined) {
    throw new UserError(`Commit ${commit.slice(0, 12)} is older than ${newer.slice(0, 12)}, which was applied last.`, {
      hint: 'Pull first. To go back, commit a revert.',
    });
  }
  if (applies === 'catalog') return { role: 'deployer', founds: true };
  const isResident = deployment?.commit ? deployment.commit === commit : await isOnMainline(repository, commit);
  return { role: isResident ? 'resident' : 'guest', founds: true };
}

/** A former name counts too, so that a rename can be reverted. */
export function isLedgerOf({ name, renamedFrom }: Catalog, { catalog, formerNames }: DeploymentRecord): boolean {
  return catalog === name || catalog === renamedFrom || formerNames.includes(name);
}

function requireOwnLedger(catalog: Catalog, deployment: DeploymentRecord): void {
  const { name, state } = catalog.environment;
  if (deployment.environment !== name) {
    const message = `The state at ${state} belongs to the environment "${deployment.environment}", not "${name}".`;
    throw new UserError(message, { hint: 'Give each environment a `state` of its own.' });
  }
  if (isLedgerOf(catalog, deployment)) return;
  throw new UserError(`The state at ${state} belongs to the catalog "${deployment.catalog}", not "${catalog.name}".`, {
    hint: `If the catalog was renamed, add \`renamedFrom: ${deployment.catalog}\`. If not, give it a \`state\` of its own.`,
  });
}

/** A commit that has been deployed, and that this checkout would undo. */
async function newerCommit(
  repository: Repository,
  deployment: DeploymentRecord | undefined,
  { orForked }: { orForked: boolean },
): Promise<string | undefined> {
  if (!deployment?.commit || deployment.commit === repository.commit) return undefined;
  const { commit, mainline, isFromElsewhere } = deployment;
  // To the default branch, a commit from elsewhere counts only for as much of that branch as it holds.
  const last = (await isOnMainline(repository, repository.commit))
    ? ((await repository.mainlineOf(commit)) ?? (isFromElsewhere ? undefined : commit))
    : commit;
  for (const rival of new Set([last, mainline])) {
    const standing = rival && (await repository.standingTo(rival));
    if (standing === 'behind' || (standing === 'forked-earlier' && orForked)) return rival;
  }
  return undefined;
}

/** Why this checkout may be out of date, if it may. That stops nothing. */
async function ageNotice(repository: Repository, deployment?: DeploymentRecord): Promise<string | undefined> {
  try {
    const newer = await newerCommit(repository, deployment, { orForked: false });
    return newer && `This checkout is older than ${newer.slice(0, 12)}, which has been deployed.`;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return error.message;
  }
}
