import {
  type AwsEnvironment,
  type Catalog,
  isPinned,
  type Job,
  type MonitoringConfiguration,
  type OutsideInput,
} from '@runyard/catalog';

/** What a catalog reaches on AWS, beyond its environment's state and warehouse. Locations are `s3://` prefixes. */
export interface Needs {
  catalog: string;
  environment: AwsEnvironment;
  /** The Glue databases that it publishes into. A name may end in `*`. */
  databases: string[];
  /** The databases whose tables its jobs look up by name. */
  metastoreDatabases: string[];
  jobRoles: string[];
  jobReads: string[];
  /** Hive's scratch and warehouse folders. */
  jobWrites: string[];
  /** The `waitFor` files of outside inputs, with `*` for what varies. */
  awaited: string[];
  /** Log locations of the user's own choosing. */
  logLocations: string[];
  logGroups: string[];
  usesVpc: boolean;
}

/** A role's policies hold 10,240 characters. A longer list than this gives way to wider patterns. */
const MOST_NAMED = 20;

export function needsOf(catalog: Catalog, environment: AwsEnvironment): Needs {
  const jobs = [...catalog.jobs.values()];
  const applications = [...catalog.applications.values()].map(({ settings }) => settings);
  const monitoring = [
    ...applications.map((settings) => settings.monitoringConfiguration),
    ...jobs.map((job) => job.configurationOverrides?.monitoringConfiguration),
  ].filter((settings) => settings !== undefined);
  const outside = jobs.flatMap(({ inputs }) => inputs.filter((input) => !isPinned(input)));
  const byName = jobs.filter(({ program }) => program.kind === 'hive' || program.metastore === 'glue');
  const lookedUp = byName.flatMap(({ inputs }) => inputs.flatMap(({ table }) => table ?? []));
  return {
    catalog: catalog.name,
    environment,
    databases: databasesOf(
      jobs.flatMap(({ outputs }) => outputs.map(({ table }) => table)),
      environment.databasePrefix,
    ),
    // With Hive support on, Spark asks for `default` whatever the job reads.
    metastoreDatabases: byName.length > 0 ? databasesOf(['default', ...lookedUp], '') : [],
    jobRoles: distinct([environment.executionRole, ...jobs.flatMap((job) => job.executionRole ?? [])]),
    jobReads: prefixesOf([...outside.map(({ location }) => location), ...jobs.flatMap(textsOf)]),
    jobWrites: prefixesOf(jobs.flatMap(({ program }) => (program.kind === 'hive' ? Object.values(program.conf) : []))),
    awaited: awaitedFiles(outside),
    logLocations: prefixesOf(monitoring.map((settings) => settings.s3MonitoringConfiguration?.logUri)),
    logGroups: distinct(monitoring.flatMap(logGroupOf)),
    usesVpc: applications.some(({ networkConfiguration }) => networkConfiguration?.subnetIds?.length),
  };
}

/** Whatever a job is given that may be a location. */
function textsOf({ program }: Job): (string | undefined)[] {
  if (program.kind === 'hive') return [program.query, program.initQueryFile, ...Object.values(program.vars)];
  const { entryPoint, args, jars, pyFiles, files, archives, env } = program;
  return [entryPoint, ...args, ...jars, ...pyFiles, ...files, ...archives, ...Object.values(env)];
}

/** S3 has no right to see that an object exists short of reading it. So the right is for these files, not their data. */
function awaitedFiles(inputs: OutsideInput[]): string[] {
  const waiting = inputs.filter(({ waitFor }) => waitFor !== undefined);
  const files = waiting.flatMap(({ location, waitFor = '' }) =>
    prefixesOf([location]).map((prefix) => `${prefix}*${waitFor.replace(/^.*[^\w.=-]/s, '')}`),
  );
  return distinct(files).length <= MOST_NAMED ? distinct(files) : prefixesOf(waiting.map(({ location }) => location));
}

/** The part of each location that is the same for every run, less those that lie below another. */
function prefixesOf(locations: (string | undefined)[]): string[] {
  const fixed = locations.flatMap((text) => /^s3[an]?(:\/\/[\w.-]+\/[^$*?{[#,]*)/.exec(withSlash(text))?.[1] ?? []);
  const outermost: string[] = [];
  for (const prefix of distinct(fixed.map((rest) => `s3${rest}`))) {
    const last = outermost.at(-1);
    if (last === undefined || !prefix.startsWith(last)) outermost.push(prefix);
  }
  if (outermost.length <= MOST_NAMED) return outermost;
  return distinct(outermost.map((prefix) => prefix.replace(/^(s3:\/\/[^/]+\/).*/s, '$1')));
}

function withSlash(location = ''): string {
  return /^\w+:\/\/[^/]+$/.test(location) ? `${location}/` : location;
}

function databasesOf(tables: string[], prefix: string): string[] {
  const databases = distinct(tables.map((table) => table.replace(/\..*/, '')));
  return databases.length <= MOST_NAMED ? databases : [`${prefix}*`];
}

function logGroupOf({ cloudWatchLoggingConfiguration }: MonitoringConfiguration): string[] {
  const { enabled, logGroupName } = (cloudWatchLoggingConfiguration ?? {}) as {
    enabled?: boolean;
    logGroupName?: string;
  };
  return enabled ? [logGroupName ?? '/aws/emr-serverless'] : [];
}

function distinct(texts: string[]): string[] {
  return [...new Set(texts)].sort();
}
