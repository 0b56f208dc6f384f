import type { Catalog } from '@runyard/catalog';
import type { DefinitionStep } from '../../events/steps.ts';
import { isStoredAlike } from '../../ledger/codec.ts';
import type { DeploymentRecord } from '../../ledger/documents/index.ts';
import type { Stage, Take } from '../../pass/stage.ts';
import { baseOf, isOnMainline } from '../../ports/index.ts';
import { isMended } from './invalid.ts';

/** Comes before every other write, so that an older checkout is refused even if this pass dies halfway. */
export const recordDeployment: Stage = async ({ catalog, ledger, ports: { repository } }, take) => {
  const before = ledger.records.deployment;
  const { commit } = repository;
  const isFromDefault = await isOnMainline(repository, commit);
  // The first release did not note where a commit came from.
  const earlier =
    before?.mainline ?? (before?.commit && !isFromDefault ? await repository.mainlineOf(before.commit) : undefined);
  const record = {
    ...claimed(before, catalog, catalog.name),
    commit,
    definitions: before?.commit === commit ? before.definitions : undefined,
    isFromElsewhere: isFromDefault ? undefined : true,
    mainline: isFromDefault ? baseOf(commit) : earlier,
    invalid: before && (await isMended(repository, before)) ? undefined : before?.invalid,
  };
  const reason = catalog.renamedFrom === before?.catalog ? 'it has `renamedFrom`' : 'it had that name before';
  const isRenamed = before && before.catalog !== catalog.name;
  const steps: DefinitionStep[] = isRenamed
    ? [{ kind: 'rename-catalog', from: before.catalog, to: catalog.name, reason }]
    : [];
  return takeDeployment(take, before, record, steps);
};

/**
 * For a command that deploys nothing. The ledger learns the name that its marks will carry, and from then on is
 * refused by an older Runyard.
 */
export function claimLedger({ founds }: { founds: boolean }): Stage {
  return async ({ catalog, ledger }, take) => {
    const before = ledger.records.deployment;
    if (!before && !founds) return [];
    return takeDeployment(take, before, claimed(before, catalog, before?.catalog ?? catalog.name));
  };
}

function claimed(before: DeploymentRecord | undefined, catalog: Catalog, name: string): DeploymentRecord {
  const names = new Set([
    ...(before ? [...before.formerNames, before.catalog] : []),
    catalog.name,
    catalog.renamedFrom ?? name,
  ]);
  names.delete(name);
  return {
    passes: 0,
    ...before,
    catalog: name,
    formerNames: [...names],
    environment: catalog.environment.name,
    isOutdated: undefined,
  };
}

async function takeDeployment(
  take: Take,
  before: DeploymentRecord | undefined,
  record: DeploymentRecord,
  steps: DefinitionStep[] = [],
): ReturnType<Take> {
  return isStoredAlike(record, before) ? [] : take({ steps, record: (ledger) => ledger.saveDeployment(record) });
}
