import {
  applicationOf,
  type Classification,
  type ConfigurationOverrides,
  logsLocation,
  mapTexts,
  type MonitoringConfiguration,
} from '@runyard/catalog';
import { UserError } from '@runyard/core';
import { classifiedSettings, HIVE_SITE, SPARK_DEFAULTS } from '../classifications.ts';
import type { AttemptScope } from './attempt-scope.ts';
import type { JobRunRequest } from './bodies.ts';

export const MAX_PROPERTIES = 100;
export const MAX_PROPERTY_LENGTH = 1024;

/** The job's own overrides, with a place for its logs and with the settings that cannot travel as parameters. */
export function renderOverrides(run: AttemptScope, awkward: Record<string, string>): ConfigurationOverrides {
  const declared = mapTexts(run.job.configurationOverrides ?? {}, (text) => run.expand(text)) as ConfigurationOverrides;
  return {
    ...declared,
    ...(Object.keys(awkward).length > 0 && { applicationConfiguration: withSettings(run, declared, awkward) }),
    monitoringConfiguration: withLogs(run, declared.monitoringConfiguration),
  };
}

/** The folder below which a rendered request's logs lie. */
export function logUriOf({ configurationOverrides }: JobRunRequest): string | undefined {
  return configurationOverrides?.monitoringConfiguration?.s3MonitoringConfiguration?.logUri?.replace(/\/*$/, '/');
}

function withSettings(
  run: AttemptScope,
  declared: ConfigurationOverrides,
  settings: Record<string, string>,
): Classification[] {
  const { catalog, job } = run;
  const name = job.program.kind === 'hive' ? HIVE_SITE : SPARK_DEFAULTS;
  // A job's classification discards the application's, so it has to repeat what the job would have inherited.
  const properties = { ...classifiedSettings(name, applicationOf(catalog, job).settings, declared), ...settings };

  const why = `A value with a quote, a backslash, "$" or a line break is sent in the classification ${name}`;
  const hint = 'Pass it as an argument or in a file instead.';
  const [tooLong] = Object.entries(settings).find(([, value]) => value.length > MAX_PROPERTY_LENGTH) ?? [];
  if (tooLong !== undefined) {
    throw new UserError(`${why}, which takes ${MAX_PROPERTY_LENGTH} characters. ${tooLong} of ${job.name} is longer.`, {
      hint,
    });
  }
  if (Object.keys(properties).length > MAX_PROPERTIES) {
    throw new UserError(`${why}, which takes ${MAX_PROPERTIES} settings. ${job.name} would need more.`, { hint });
  }

  const list = declared.applicationConfiguration ?? [];
  const own = list.find(({ classification }) => classification === name);
  return [
    ...list.filter(({ classification }) => classification !== name),
    { ...own, classification: name, properties },
  ];
}

/** The request always says where its logs go, so that they are found even after the application has changed. */
function withLogs({ catalog, job }: AttemptScope, declared: MonitoringConfiguration = {}): MonitoringConfiguration {
  const { environment } = catalog;
  const logUri = logsLocation(environment);
  if (environment.kind === 'local') return { ...declared, s3MonitoringConfiguration: { logUri } };
  const shared = applicationOf(catalog, job).settings.monitoringConfiguration?.s3MonitoringConfiguration;
  const chosen = declared.s3MonitoringConfiguration ?? shared;
  return { ...declared, s3MonitoringConfiguration: { logUri: shared?.logUri ?? logUri, ...chosen } };
}
