// What a checkout may do to a ledger. Every operation's stages pass through one of these.
import { UserError } from '@runyard/core';
import type { Gate } from '../pass/pass.ts';
import { once, type Stage, type View } from '../pass/stage.ts';
import type { Selection } from '../selection.ts';
import { recordDeployment } from '../stages/deploy/deployment.ts';
import { deployJobs } from '../stages/deploy/jobs.ts';

/** For what works on the ledger as it stands, from any commit. */
export function onOwnLedger(...stages: Stage[]): Gate {
  return async (view) => {
    requireOwnLedger(view);
    return stages;
  };
}

/** For what takes open attempts further and starts none, from any commit. */
export function following(...stages: Stage[]): Gate {
  return onOwnLedger(reportDamage, ...stages);
}

/**
 * For what brings the ledger to this commit first. Once someone has deployed another since, a long `--wait` keeps to
 * `always`: it may follow what it started, and must not put its older catalog back.
 */
export function deploying(
  selection: Selection,
  stages: { always: readonly Stage[]; whileNewest: readonly Stage[] },
): Gate {
  const deploy = [recordDeployment, once(deployJobs(selection))];
  return async (view, hasDeployed) => {
    requireOwnLedger(view);
    const applied = view.ledger.records.deployment?.commit;
    if (hasDeployed && applied !== view.ports.repository.commit)
      return [reportDamage, warnOfNewerCommit, ...stages.always];
    await requireNewestCommit(view);
    return [reportDamage, ...deploy, ...stages.always, ...stages.whileNewest];
  };
}

const reportDamage: Stage = async ({ ledger }) =>
  [...ledger.records.unreadable.values()].map((error) => ({ kind: 'failed', subject: { kind: 'ledger' }, error }));

const warnOfNewerCommit: Stage = ({ ledger }, take) => {
  const applied = ledger.records.deployment?.commit.slice(0, 12) ?? '';
  const message = `Commit ${applied} has been applied meanwhile, so this one starts nothing more.`;
  return take({ news: { outdated: { kind: 'warning', message } } });
};

/** Refuses a ledger that belongs to another catalog or environment. */
function requireOwnLedger({ catalog, ledger }: View): void {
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

async function requireNewestCommit({ ledger, ports: { repository } }: View): Promise<void> {
  const { commit } = repository;
  const applied = ledger.records.deployment?.commit;
  if (applied === undefined || applied === commit || !(await repository.isBehind(applied))) return;
  throw new UserError(`Commit ${commit.slice(0, 12)} is older than ${applied.slice(0, 12)}, which was applied last.`, {
    hint: 'Pull first. To go back, commit a revert.',
  });
}
