import { MARK } from '@runyard/catalog';
import type { DeploymentRecord, JobRecord, PoliciesRecord } from '@runyard/reconciler';
import type { Process } from '../dispatcher.ts';
import type { Evidence, SeenAttempt } from '../evidence.ts';
import { LARGEST_SKEW_MS } from '../faults.ts';
import { firstOf, type Oracle } from './oracle.ts';

/** P6: only a deploy of a valid catalog says what is deployed and how long data is kept, and it never goes back. */
export function deployedCommit(evidence: Evidence): Oracle {
  const { account, deployed } = evidence;
  /** Each with the time until which it was in force. */
  const policies: { tables: PoliciesRecord['tables']; untilMs: number }[] = [{ tables: {}, untilMs: Infinity }];
  const mayDeploy = ({ operation, checkout }: Process): boolean =>
    /^(apply|reconcile)/.test(operation) && !checkout.repository.invalid;
  const ifInvalid = (what: string, commit: string | undefined): string | undefined =>
    commit !== undefined && account.checkoutAt(commit).repository.invalid
      ? `${what} is from an invalid commit`
      : undefined;

  function deployment({ commit }: DeploymentRecord, process: Process): string | undefined {
    const { checkout, label } = process;
    if (commit === deployed.at(-1)?.repository.commit) return undefined;
    if (!mayDeploy(process) || commit !== checkout.repository.commit) return `${label} moves the deployed commit`;
    const later = account.checkouts.slice(account.checkouts.indexOf(checkout) + 1);
    const undone = later.find((other) => !other.repository.isOnBranch && deployed.includes(other));
    deployed.push(checkout);
    return undone && !checkout.repository.isOnBranch ? `${label} deploys an older commit` : undefined;
  }

  function retention({ tables }: PoliciesRecord, process: Process): string | undefined {
    if (!mayDeploy(process)) return `${process.label} changes the deployed retention`;
    for (const earlier of policies) earlier.untilMs = Math.min(earlier.untilMs, account.clock.nowMs);
    policies.push({ tables, untilMs: Infinity });
    const declared = evidence.blueprintOf(process.checkout).jobs.flatMap((job) => (job.removed ? [] : job.tables));
    return firstOf(declared, ({ name, retain }) =>
      tables[name]?.retain.forMs === retain.forMs
        ? undefined
        : `${process.label} does not record the retention of ${name}`,
    );
  }

  /** Retention counts from the replacement, and that comes after the job run began. */
  function isKept({ run }: SeenAttempt, table: string, { startedAtMs }: Process): boolean {
    const inForce = policies.filter(({ untilMs }) => untilMs >= startedAtMs);
    const forMs = Math.min(...inForce.map(({ tables }) => tables[table]?.retain.forMs ?? 0));
    return account.clock.nowMs + 2 * LARGEST_SKEW_MS < run.createdAt + forMs;
  }

  /** What a `gc` has begun on, the next one finishes, whatever the retention is by then. */
  const begun = new Set<string>();
  function noteBeginnings(table: string, process: Process): void {
    const shown = [...evidence.pointers.values()];
    for (const attempt of evidence.attempts) {
      const folder = attempt.locations.get(table);
      if (folder === undefined || shown.some(({ location }) => location.startsWith(folder))) continue;
      if (process.operation === `gc --now --table ${table}` || !isKept(attempt, table, process)) begun.add(folder);
    }
  }

  function deletion(file: string, process: Process): string | undefined {
    const attempt = evidence.writerOf(file);
    const [table = '', folder = ''] = [...(attempt?.locations ?? [])].find(([, own]) => file.startsWith(own)) ?? [];
    if (!attempt || process.operation === `gc --now --table ${table}` || begun.has(folder)) return undefined;
    return isKept(attempt, table, process)
      ? `${process.label} deletes ${file} within the deployed retention`
      : undefined;
  }

  return {
    backedUp() {
      const copy = structuredClone(policies);
      return () => void policies.splice(0, Infinity, ...copy);
    },
    beforeWrite: ({ call, process }) =>
      call.name === 'store.remove' ? firstOf(call.args[0], (file) => deletion(file, process)) : undefined,
    stored(location, { process }) {
      if (location.endsWith('/open/deployment.json')) return deployment(evidence.document(location), process);
      if (location.endsWith('/open/policies.json')) return retention(evidence.document(location), process);
      const table = /\/open\/tables\/(.+)\.json$/.exec(location)?.[1];
      if (table && process.operation.startsWith('gc')) noteBeginnings(table, process);
      if (!location.includes('/open/jobs/')) return undefined;
      return ifInvalid(location, evidence.document<JobRecord>(location).applied?.commit);
    },
    started: (_, { id, tags, application }) =>
      ifInvalid(id, tags[MARK.commit]) ?? ifInvalid(`the application of ${id}`, application.tags[MARK.commit]),
  };
}
