import type { ApplicationSettings, Classification, ConfigurationOverrides } from '@runyard/catalog';
import { supports } from './releases.ts';

export const SPARK_DEFAULTS = 'spark-defaults';
export const HIVE_SITE = 'hive-site';

type Configured = Pick<ApplicationSettings, 'releaseLabel' | 'runtimeConfiguration'>;

/** The Spark settings that a job run has before its `--conf`. */
export function sparkDefaultsOf(
  application: Configured,
  overrides: ConfigurationOverrides | undefined,
): Record<string, string> {
  return classifiedSettings(SPARK_DEFAULTS, application, overrides);
}

/** One classification as the service merges it. Until emr-spark-8.1.0, a job's discards the application's whole. */
export function classifiedSettings(
  name: string,
  application: Configured,
  overrides: ConfigurationOverrides | undefined,
): Record<string, string> {
  const shared = propertiesOf(name, application.runtimeConfiguration);
  const own = propertiesOf(name, overrides?.applicationConfiguration);
  return supports(application.releaseLabel, 'classificationsMergeByKey')
    ? { ...shared, ...own }
    : (own ?? shared ?? {});
}

/** `undefined` if the list has no such classification, which is not the same as an empty one. */
export function propertiesOf(name: string, list: Classification[] = []): Record<string, string> | undefined {
  const named = list.filter(({ classification }) => classification === name);
  if (named.length === 0) return undefined;
  return Object.fromEntries(named.flatMap(({ properties = {} }) => Object.entries(properties)));
}
