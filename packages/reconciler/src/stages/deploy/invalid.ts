// An invalid catalog is never applied (P6). The ledger notes it, and one alert lasts for as long as that note does.
import { safeText, UserError } from '@runyard/core';
import type { DeploymentRecord } from '../../ledger/documents/index.ts';
import type { Stage } from '../../pass/stage.ts';
import { baseOf, isOnMainline, type Repository } from '../../ports/index.ts';

const LONGEST_MESSAGE = 2000;

export const reportInvalid: Stage = async ({ ports: { repository } }) => {
  const { commit, invalid } = repository;
  if (!invalid) return [];
  const error = invalid.standsInFor
    ? new UserError(`The catalog is invalid, so it was not applied. Commit ${commit.slice(0, 12)} carries on.`, {
        hint: 'Mend it or revert it. `runyard validate` lists its errors.',
      })
    : new UserError('The catalog is invalid, and the ledger does not hold the deployed one, so nothing starts.', {
        hint: 'Open attempts are still published, and run times stay due. `runyard validate` lists the errors.',
      });
  return [{ kind: 'failed', subject: { kind: 'catalog' }, error }];
};

/** A mistake on a branch, or in a checkout that is out of date, is nobody else's trouble. */
export const recordInvalid: Stage = async ({ ledger, ports: { repository } }, take) => {
  const { deployment } = ledger.records;
  if (!deployment || !repository.invalid) return [];
  const { commit, error } = repository.invalid;
  if (commit === deployment.invalid?.commit) return [];
  const passed = [deployment.mainline, deployment.invalid?.commit];
  if (!(await leads(repository, commit, deployment, passed, { unsure: true }))) return [];
  const message = safeText(error.message).slice(0, LONGEST_MESSAGE);
  const invalid = { commit, message };
  return take({ record: (writable) => writable.saveDeployment({ ...deployment, invalid }) });
};

/** Whether this valid checkout comes after the invalid one. A deploy from a branch, or from before it, mends nothing. */
export async function isMended(repository: Repository, deployment: DeploymentRecord): Promise<boolean> {
  const { invalid } = deployment;
  return !invalid || leads(repository, repository.commit, deployment, [invalid.commit], { unsure: false });
}

/** Whether the checkout is on the branch that deploys come from, and behind none of those commits. */
async function leads(
  repository: Repository,
  commit: string,
  { mainline }: DeploymentRecord,
  others: readonly (string | undefined)[],
  { unsure }: { unsure: boolean },
): Promise<boolean> {
  const hasMainline = mainline !== undefined && (await repository.mainlineOf(commit)) !== undefined;
  if (hasMainline && !(await isOnMainline(repository, commit))) return false;
  try {
    for (const other of others.filter((each) => each !== undefined)) {
      const held = hasMainline ? await repository.mainlineOf(other) : undefined;
      const wasTakenBack = held !== undefined && held !== baseOf(other);
      if (!wasTakenBack && (await repository.standingTo(other)) === 'behind') return false;
    }
    return true;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return unsure;
  }
}
