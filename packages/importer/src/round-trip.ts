import { isDeepStrictEqual } from 'node:util';
import { applicationOf, type ApplicationSettings, type Catalog, type Job } from '@runyard/catalog';
import { instantAt } from '@runyard/core';
import {
  classifiedSettings,
  HIVE_SITE,
  type JobRunRequest,
  parseSizeMb,
  parseSparkParameters,
  previewJobRun,
  SPARK_DEFAULTS,
  SPARK_KEY,
} from '@runyard/emr';
import { parseHiveParameters } from './hive.ts';
import type { Fields, Remarks } from './outcome.ts';

type Request = Pick<JobRunRequest, 'jobDriver' | 'configurationOverrides'>;

/** Rendering lowers these where a cap would otherwise keep the job from starting. */
const LOWERED: string[] = [SPARK_KEY.minExecutors, SPARK_KEY.initialExecutors, SPARK_KEY.instances];

/** Renders an imported job, and refuses it unless its program would see what the request gave it. */
export function checkRoundTrip(original: Fields, catalog: Catalog, job: Job, remarks: Remarks): void {
  const { settings } = applicationOf(catalog, job);
  // The definition passed the schema, so the fields that it was made from have the API's shape.
  const before = seenByProgram(original as unknown as Request, settings);
  const after = seenByProgram(previewJobRun(catalog, job, instantAt(0)), settings);
  for (const key of new Set([...before.keys(), ...after.keys()])) {
    if (isDeepStrictEqual(before.get(key), after.get(key))) continue;
    if (LOWERED.includes(key))
      remarks.notes.push(`Runyard sends ${key}=${String(after.get(key))}, since Spark refuses more than the cap.`);
    else remarks.refusals.push(`"${key}" would not reach the job as it is in the request.`);
  }
}

function seenByProgram(
  { jobDriver, configurationOverrides }: Request,
  application: ApplicationSettings,
): Map<string, unknown> {
  const inherited = (name: string): Record<string, string> =>
    classifiedSettings(name, application, configurationOverrides);
  if ('hive' in jobDriver) {
    const { parameters, ...files } = jobDriver.hive;
    const { conf, vars } = parseHiveParameters(parameters);
    return new Map([...comparable({ ...inherited(HIVE_SITE), ...conf }), ...Object.entries({ ...files, vars })]);
  }
  const { entryPoint, entryPointArguments = [], sparkSubmitParameters } = jobDriver.sparkSubmit;
  const { conf, ...options } = parseSparkParameters(sparkSubmitParameters);
  return new Map([
    ...comparable({ ...inherited(SPARK_DEFAULTS), ...conf }),
    ...Object.entries({ ...options, entryPoint, entryPointArguments: entryPointArguments.map(String) }),
  ]);
}

/** `4G` and `4g` are one size. */
function comparable(settings: Record<string, unknown>): [string, unknown][] {
  return Object.entries(settings).map(([key, value]) => [
    key,
    (/\.(memory|memoryOverhead|disk)$/.test(key) ? parseSizeMb(String(value)) : undefined) ?? String(value),
  ]);
}
