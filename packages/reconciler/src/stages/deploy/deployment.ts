import type { Catalog } from '@runyard/catalog';
import type { DefinitionStep } from '../../events/steps.ts';
import type { DeploymentRecord } from '../../ledger/documents/index.ts';
import type { Stage } from '../../pass/stage.ts';

/** Comes before every other write, so that an older checkout is refused even if this pass dies halfway. */
export const recordDeployment: Stage = async ({ catalog, ledger, ports }, take) => {
  const before = ledger.records.deployment;
  const { record, steps } = planDeployment(before, catalog, ports.repository.commit);
  if (steps.length === 0 && before?.commit === record.commit) return [];
  return take({ steps, record: (writable) => writable.saveDeployment(record) });
};

function planDeployment(
  before: DeploymentRecord | undefined,
  { name, environment }: Catalog,
  commit: string,
): { record: DeploymentRecord; steps: DefinitionStep[] } {
  const record = {
    formerNames: [],
    passes: 0,
    tablesChecked: 0,
    ...before,
    catalog: name,
    environment: environment.name,
    commit,
  };
  if (!before || before.catalog === name) return { record, steps: [] };
  return {
    record: { ...record, formerNames: [...before.formerNames, before.catalog] },
    steps: [{ kind: 'rename-catalog', from: before.catalog, to: name, reason: 'it has `renamedFrom`' }],
  };
}
