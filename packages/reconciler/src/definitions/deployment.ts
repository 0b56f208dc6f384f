import { UserError } from '@runyard/core';
import type { DeploymentRecord } from '../ledger/documents/index.ts';
import type { Session } from '../passes/session.ts';
import type { DefinitionStep } from '../passes/steps.ts';

/** Refuses a ledger that belongs to another catalog or environment. */
export function requireOwnLedger({ catalog, ledger }: Session): void {
  ledger.requireReadable(ledger.layout.deployment);
  const { deployment } = ledger.records;
  if (!deployment) return;
  const { name, state } = catalog.environment;
  if (deployment.environment !== name) {
    throw new UserError(
      `The state at ${state} belongs to the environment "${deployment.environment}", not "${name}".`,
      {
        hint: 'Give each environment a `state` of its own.',
      },
    );
  }
  if (deployment.catalog !== catalog.name && deployment.catalog !== catalog.renamedFrom) {
    throw new UserError(
      `The state at ${state} belongs to the catalog "${deployment.catalog}", not "${catalog.name}".`,
      {
        hint: `If the catalog was renamed, add \`renamedFrom: ${deployment.catalog}\`. If not, give it a \`state\` of its own.`,
      },
    );
  }
}

export async function requireNewestCommit({ ledger, ports: { repository } }: Session): Promise<void> {
  const { commit } = repository;
  const applied = ledger.records.deployment?.commit;
  if (applied === undefined || applied === commit || !(await repository.isBehind(applied))) return;
  throw new UserError(`Commit ${commit.slice(0, 12)} is older than ${applied.slice(0, 12)}, which was applied last.`, {
    hint: 'Pull first. To go back, commit a revert.',
  });
}

export function planDeployment({ catalog, ledger, ports }: Session): {
  record: DeploymentRecord;
  steps: DefinitionStep[];
} {
  const before = ledger.records.deployment;
  const record = {
    formerNames: [],
    passes: 0,
    tablesChecked: 0,
    ...before,
    catalog: catalog.name,
    environment: catalog.environment.name,
    commit: ports.repository.commit,
  };
  if (!before || before.catalog === catalog.name) return { record, steps: [] };
  return {
    record: { ...record, formerNames: [...before.formerNames, before.catalog] },
    steps: [{ kind: 'rename-catalog', from: before.catalog, to: catalog.name, reason: 'it has `renamedFrom`' }],
  };
}

/** Comes before every other write, so that an older checkout is refused even if this pass dies halfway. */
export async function recordDeployment(session: Session): Promise<void> {
  const { record, steps } = planDeployment(session);
  if (steps.length === 0 && session.ledger.records.deployment?.commit === record.commit) return;
  await session.ledger.saveDeployment(record);
  for (const step of steps) session.did(step);
}
