// The account or the application had no room for the job run.
import { capacityOf, SPARK_KEY } from '@runyard/emr';
import { applicationChange, confChange, environmentChange, type YamlChange } from '../../remedies/yaml-change.ts';
import type { FailureEvidence, Remedy, Signature } from './signature.ts';

const NEW_ACCOUNT_VCPUS = 16;
const QUEUE_MINUTES = { usual: 360, most: 720 };

export const CAPACITY_SIGNATURES: Signature[] = [
  {
    name: 'account-quota',
    pattern: /service limit on the maximum vCPU/i,
    inLog: true,
    explain({ catalog }: FailureEvidence): Remedy | undefined {
      const declared = catalog.environment.limits.vcpu;
      const cause = 'The account reached its quota of concurrent vCPUs, which is 16 in a new account.';
      const raise = 'ask for more of quota L-D05C8A75 in Service Quotas';
      return declared === undefined
        ? {
            cause,
            fix: `Declare the quota, so that jobs wait for room and are sized to fit, or ${raise}.`,
            yaml: environmentChange(catalog, `limits: { vcpu: ${NEW_ACCOUNT_VCPUS} }`),
          }
        : {
            cause: `${cause} The catalog counts on ${declared}.`,
            fix: `Lower limits.vcpu to this catalog's real share and give every job a \`size\`, or ${raise}.`,
          };
    },
  },
  {
    name: 'application-capacity',
    catchesNames: true,
    pattern: /exceeded maximumCapacity|ApplicationMaxCapacityExceededException(?:[^\n[]*\[([^\]\n]*)\])?/i,
    inLog: true,
    explain(evidence: FailureEvidence, [, lacking]: RegExpExecArray): Remedy | undefined {
      // It also repeats in the log of a run that only waited for executors, and then failed for another reason.
      if (evidence.trace && !this.pattern.test(evidence.failure)) return undefined;
      return {
        cause:
          `The application ${evidence.application} had no room for more workers${lacking ? ` (${lacking})` : ''}. ` +
          'Memory and disk count against its maximumCapacity as well as vCPUs, and so do other jobs and warm workers.',
        fix: "Raise the application's capacity, or run fewer or smaller workers.",
        yaml: moreCapacity(evidence),
      };
    },
  },
  {
    name: 'queue-timeout',
    pattern: /queue ?time ?out|timed? ?out[^\n]{0,40}\bqueue|\bqueued?\b[^\n]{0,60}time ?out/i,
    explain({ catalog, application, trace }: FailureEvidence): Remedy | undefined {
      if (trace) return undefined;
      const { maxConcurrentRuns = 15, queueTimeoutMinutes = QUEUE_MINUTES.usual } =
        catalog.applications.get(application)?.settings.schedulerConfiguration ?? {};
      const runs = `maxConcurrentRuns: ${Math.min(1000, maxConcurrentRuns * 2)}`;
      const minutes = `queueTimeoutMinutes: ${Math.min(QUEUE_MINUTES.most, queueTimeoutMinutes * 2)}`;
      return {
        cause: `The job run waited in the queue of ${application} for more than ${queueTimeoutMinutes} minutes.`,
        fix: 'Let the application run more jobs at once, or let them wait longer.',
        yaml: applicationChange(catalog, application, `schedulerConfiguration: { ${runs}, ${minutes} }`),
      };
    },
  },
  {
    name: 'executor-counts',
    catchesNames: true,
    pattern:
      /initialExecutors: \d+ must be between[^\n]*?maxExecutors (\d+)|Requested initial number of executors \d+ must be between \d+ and (\d+)/,
    explain({ job }: FailureEvidence, [, serviceCap, sparkCap]: RegExpExecArray): Remedy | undefined {
      const cap = serviceCap ?? sparkCap ?? '1';
      return {
        cause: `The job starts with more executors than its cap of ${cap}.`,
        fix: 'Start with no more than the cap.',
        yaml: confChange(job, { [SPARK_KEY.initialExecutors]: cap, [SPARK_KEY.instances]: cap }),
      };
    },
  },
];

/** Room for the job run twice over, and at least twice what the application has. */
function moreCapacity(evidence: FailureEvidence): YamlChange | undefined {
  const { catalog, application, attempt } = evidence;
  const definition = catalog.applications.get(application);
  if (!definition) return undefined;
  const { vcpu = 0, memoryGb = 0, diskGb } = capacityOf(definition);
  const twice = (declared: number, reserved: number): number => Math.ceil(2 * Math.max(declared, reserved));
  const fields = [
    `cpu: ${twice(vcpu, attempt.reserves.vcpu)}`,
    `memory: ${twice(memoryGb, attempt.reserves.memoryGb)}GB`,
    ...(diskGb === undefined ? [] : [`disk: ${twice(diskGb, attempt.reserves.diskGb)}GB`]),
  ];
  return applicationChange(catalog, application, `maximumCapacity: { ${fields.join(', ')} }`);
}
