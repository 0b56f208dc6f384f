import type { ApplicationSettings } from '@runyard/catalog';
import { type JobRunRequest, parseSparkParameters, sparkDefaultsOf } from '@runyard/emr';

/** What a request asks of Spark, once its application's settings and its secrets are filled in. */
export interface SparkSubmission {
  entryPoint: string;
  args: string[];
  mainClass?: string;
  conf: Map<string, string>;
  /** The keys whose values were secrets. */
  secretKeys: string[];
  /** Zero is no limit. */
  timeoutMinutes: number;
}

export const SECRET_VARIABLE_PREFIX = 'RUNYARD_SECRET_';
const SECRET_REFERENCE = 'EMR.secret@';
const DEFAULT_TIMEOUT_MINUTES = 720;

/** Reads a request as EMR Serverless would, or says why it cannot run here. */
export function readSubmission(
  request: JobRunRequest,
  application: ApplicationSettings,
  variables: NodeJS.ProcessEnv,
): SparkSubmission | { why: string } {
  if (!('sparkSubmit' in request.jobDriver)) {
    return {
      why: 'The local environment runs Spark, and not Hive. Run this job on AWS, and leave it out here with `environments: { local: { enabled: false } }`.',
    };
  }
  const { entryPoint, entryPointArguments = [], sparkSubmitParameters } = request.jobDriver.sparkSubmit;
  const parameters = parseSparkParameters(sparkSubmitParameters);
  const unknown = parameters.unknown.find((word) => word !== '--verbose');
  if (unknown !== undefined) return { why: `The local engine does not know the option ${unknown}.` };
  const conf = new Map(
    Object.entries({ ...sparkDefaultsOf(application, request.configurationOverrides), ...parameters.conf }),
  );

  const secretKeys: string[] = [];
  for (const [key, value] of conf) {
    if (!value.startsWith(SECRET_REFERENCE)) continue;
    const name = value.slice(SECRET_REFERENCE.length);
    const variable = SECRET_VARIABLE_PREFIX + name.toUpperCase().replace(/[^A-Z0-9]/g, '_');
    const secret = variables[variable];
    if (secret === undefined) {
      return {
        why: `${key} refers to the secret ${name}. In the local environment, set the variable ${variable} to it.`,
      };
    }
    conf.set(key, secret);
    secretKeys.push(key);
  }

  const timeoutMinutes =
    request.mode === 'STREAMING' ? 0 : (request.executionTimeoutMinutes ?? DEFAULT_TIMEOUT_MINUTES);
  return { entryPoint, args: entryPointArguments, mainClass: parameters.class, conf, secretKeys, timeoutMinutes };
}
