// The service refused the request before anything ran.
import { describeWorker, fitted, workerOf } from '../../remedies/workers.ts';
import { confChange } from '../../remedies/yaml-change.ts';
import type { FailureEvidence, Remedy, Signature } from './signature.ts';

export const REQUEST_SIGNATURES: Signature[] = [
  {
    name: 'unsupported-option',
    catchesNames: true,
    pattern: /Option '([\w.-]+)' is not supported/,
    explain: ({ job }, [, option = '']) => ({
      cause: `EMR Serverless sets ${option} itself, and refuses a job that does.`,
      fix: 'Take the setting out. To add to the class path, use `jars`.',
      yaml: option.startsWith('-') ? undefined : confChange(job, { [option]: null }),
    }),
  },
  {
    name: 'unknown-classification',
    pattern: /Unknown configuration overrides classification/,
    explain: () => ({
      cause: '`configurationOverrides` names a classification that EMR Serverless does not have.',
      fix: 'Use spark-defaults, spark, spark-driver-log4j2, spark-executor-log4j2 or hive-site.',
    }),
  },
  {
    name: 'worker-does-not-fit',
    pattern: /memory|cores|vCPU/i,
    explain(evidence: FailureEvidence): Remedy | undefined {
      const role = (['driver', 'executor'] as const).find((each) => !workerOf(evidence, each).fits);
      if (role === undefined || evidence.submission.jobRunId !== undefined) return undefined;
      return {
        cause: `No worker has ${describeWorker(evidence, role)} plus its overhead, as the ${role} asks.`,
        fix: 'Take the largest heap that fits, or more cores.',
        yaml: fitted(evidence, role),
      };
    },
  },
  {
    name: 'field-limit',
    catchesNames: true,
    pattern: /at '([^']+)' failed to satisfy constraint: ([^\n;]+)/,
    explain: ({ attempt }, [, field = '', constraint = '']) => ({
      cause: `The request's ${field} is out of bounds: ${constraint.replace(/\.$/, '')}.`,
      fix: `Shorten or correct it in the definition. \`runyard render job ${attempt.job}\` prints the request.`,
    }),
  },
];
