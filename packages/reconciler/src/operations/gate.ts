// Every operation's stages pass through here, and get those that their role puts before them.
import type { Gate } from '../pass/pass.ts';
import { once, type Stage, type View } from '../pass/stage.ts';
import { type Selection, selectionOf } from '../selection.ts';
import { borrowJobs, putBackJobs, reportDroppedRuns } from '../stages/deploy/borrow.ts';
import { recordDefinitions } from '../stages/deploy/definitions.ts';
import { claimLedger, recordDeployment } from '../stages/deploy/deployment.ts';
import { recordInvalid, reportInvalid } from '../stages/deploy/invalid.ts';
import { deployJobs } from '../stages/deploy/jobs.ts';
import { recordPolicies } from '../stages/deploy/policies.ts';
import { admit, type Purpose, type CheckoutRole } from './admit.ts';

export interface Work {
  /** The jobs to apply, for a purpose that applies any. */
  selection?: Selection;
  /** What any admitted checkout may do, such as following what is open. */
  always: readonly Stage[];
  /** What puts the catalog into effect. A long `--wait` leaves it out once someone has deployed another commit. */
  whileNewest?: (role: CheckoutRole) => readonly Stage[];
  /** What a caretaker does in place of that, if it does not know what was deployed. */
  withoutDefinitions?: readonly Stage[];
}

interface Course {
  /** The deployed commit that it was admitted under. */
  under: string | undefined;
  whileNewest: Stage[];
  overtaken: Stage[];
}

/** One invocation keeps the role that it had when it first wrote. */
export function gate(purpose: Purpose, work: Work): Gate {
  let course: Course | undefined;
  return async (view) => {
    const { catalog, ledger } = view;
    const { repository } = view.ports;
    ledger.requireReadable(ledger.layout.deployment);
    if (course) return stagesNow(course, view);

    const { role, founds, notice } = await admit(purpose, { catalog, repository }, ledger.records.deployment);
    const admitted = courseOf(role, work, view);
    const enter: Stage = async (...pass) => {
      if (notice !== undefined) await pass[1]({ news: { checkout: { kind: 'warning', message: notice } } });
      await (role === 'deployer' ? recordDeployment : claimLedger({ founds }))(...pass);
      course = admitted;
      return [];
    };
    return [enter, ...(role === 'deployer' ? admitted.whileNewest : stagesNow(admitted, view))];
  };
}

function stagesNow({ under, whileNewest, overtaken }: Course, { ledger, ports }: View): Stage[] {
  const deployed = ledger.records.deployment?.commit;
  return deployed === under || deployed === ports.repository.commit ? whileNewest : overtaken;
}

function courseOf(role: CheckoutRole, work: Work, { ledger, ports: { repository } }: View): Course {
  const { selection = selectionOf(undefined), always, withoutDefinitions = [] } = work;
  const deployed = ledger.records.deployment?.commit;
  const course = (under: string | undefined, reports: Stage[], applies: Stage[]): Course => ({
    under,
    whileNewest: [reportDamage, ...reports, ...applies, ...always, ...(work.whileNewest?.(role) ?? [])],
    overtaken: [reportDamage, ...reports, warnOfNewerCommit, ...always],
  });
  switch (role) {
    case 'deployer': {
      const deploy = once(recordPolicies(selection), recordDefinitions, deployJobs(selection));
      return course(repository.commit, [], [deploy, putBackJobs(selection)]);
    }
    case 'resident':
      return course(deployed, [], [once(deployJobs(selection))]);
    case 'guest':
      return course(deployed, [reportDroppedRuns(selection)], [once(borrowJobs(selection))]);
    case 'caretaker': {
      const { standsInFor } = repository.invalid ?? {};
      if (standsInFor) return course(standsInFor, [reportInvalid], [once(recordInvalid), putBackJobs(selection)]);
      const following = [reportDamage, reportInvalid, ...always];
      const whileNewest = [once(recordInvalid), ...following, ...withoutDefinitions];
      return { under: deployed, whileNewest, overtaken: following };
    }
    case 'bystander':
      return { under: deployed, whileNewest: [...always], overtaken: [...always] };
  }
}

export const reportDamage: Stage = async ({ ledger }) =>
  [...ledger.records.unreadable.values()].map((error) => ({ kind: 'failed', subject: { kind: 'ledger' }, error }));

const warnOfNewerCommit: Stage = ({ ledger }, take) => {
  const applied = ledger.records.deployment?.commit?.slice(0, 12) ?? '';
  const message = `Commit ${applied} has been applied meanwhile, so this one starts nothing more.`;
  return take({ news: { outdated: { kind: 'warning', message } } });
};
