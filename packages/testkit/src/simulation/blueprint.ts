// A simulation's catalog as plain data, which is easier to edit at random, and to judge by, than its definitions.
import type { AwsEnvironment, CheckDefinition, JobDefinition } from '@runyard/catalog';
import { HOUR_MS, instantAt, MINUTE_MS } from '@runyard/core';
import { aCatalog, type CatalogOptions } from '../builders/catalog.ts';
import { aJob, anApplication, anAwsEnvironment, anInput, anOutput, BY_DAY } from '../builders/definitions.ts';
import type { Random } from '../memory/random.ts';
import { type Beat, cronOf, wallTimeOf, type Zone, zoneAround } from './beats.ts';

export interface Blueprint {
  renamed: boolean;
  vcpuLimit?: number;
  /** Whether what is in the way, and carries no mark, may be taken over. */
  adopt: boolean;
  applications: ApplicationBlueprint[];
  jobs: JobBlueprint[];
}

interface Definition {
  /** Its first name. */
  id: string;
  renamed: boolean;
  removed: boolean;
}

export interface ApplicationBlueprint extends Definition {
  type: 'SPARK' | 'HIVE';
  releaseLabel: string;
  vcpu: number;
  autoStart: boolean;
  idleMinutes?: number;
}

export interface JobBlueprint extends Definition {
  kind: 'scheduled' | 'triggered' | 'manual' | 'change' | 'stream';
  application: string;
  /** For a scheduled job. */
  beat?: Beat;
  /** A triggered job has its producer's. */
  catchUp: 'all' | 'latest';
  suspend: boolean;
  /** The job whose first table it reads. */
  reads?: string;
  retries: number;
  timeoutMs?: number;
  tables: TableBlueprint[];
}

export interface TableBlueprint {
  name: string;
  /** What the run time fixes: nothing, the day, or the day and the time. */
  keyedBy: 'nothing' | 'day' | 'time';
  /** That of its job's schedule. */
  zone?: Zone;
  bySite: boolean;
  replace: 'all' | 'written';
  check?: 'minRows' | 'notNull';
  retain: { versions: number; forMs: number };
  expireAfterMs?: number;
  columns: Record<string, string>;
  allowBreakingChange: boolean;
}

export const ENVIRONMENT = aCatalog().environment as AwsEnvironment;
export const CATALOG_NAME = 'sensors';
export const LEAST_ROWS = 2;

export function nameOf({ id, renamed }: Pick<Definition, 'id' | 'renamed'>): string {
  return renamed ? `${id}-renamed` : id;
}

export function idOf(name: string): string {
  return name.replace(/-renamed$/, '');
}

/** The values that a run time gives a table's fixed keys. */
export function fixedValuesOf({ keyedBy, zone }: TableBlueprint, runTime: string): string[] {
  const wallTime = wallTimeOf(zone, runTime);
  const values = [wallTime.slice(0, 10), wallTime.slice(11, 13) + wallTime.slice(14, 16)];
  return values.slice(0, ['nothing', 'day', 'time'].indexOf(keyedBy));
}

export function randomBlueprint(random: Random, nowMs: number): Blueprint {
  const application = (id: string): ApplicationBlueprint => ({
    id,
    renamed: false,
    removed: id !== 'etl' && random.chance(0.6),
    type: 'SPARK',
    releaseLabel: 'emr-7.12.0',
    vcpu: random.pick([4, 16]),
    autoStart: random.chance(0.85),
  });
  const table = (name: string, isRead: boolean): TableBlueprint => {
    const bySite = random.chance(0.5);
    const keyedBy = random.pick(['nothing', 'day', 'time'] as const);
    return {
      name,
      keyedBy,
      columns: { status: 'string', readings: 'int', note: 'string' },
      allowBreakingChange: random.chance(0.5),
      expireAfterMs: (bySite || keyedBy !== 'nothing') && random.chance(0.12) ? 4 * HOUR_MS : undefined,
      bySite,
      replace: bySite && !isRead && random.chance(0.4) ? 'written' : 'all',
      check: random.pick([undefined, undefined, 'minRows', 'notNull']),
      retain: { versions: random.pick([1, 1, 2]), forMs: random.pick([0, 0, 30 * MINUTE_MS]) },
    };
  };
  const job = (id: string, kind: JobBlueprint['kind'], tables: TableBlueprint[]): JobBlueprint => ({
    id,
    renamed: false,
    removed: false,
    kind,
    application: 'etl',
    suspend: false,
    tables,
    catchUp: random.pick(['all', 'all', 'latest']),
    retries: random.between(0, 2),
    timeoutMs: kind !== 'stream' && random.chance(0.3) ? 10 * MINUTE_MS : undefined,
  });

  const zone = zoneAround(nowMs);
  const beat = { ...randomBeat(random), zone, startMs: random.chance(0.3) ? nowMs - 3 * HOUR_MS : undefined };
  const consumer = random.pick([undefined, undefined, 'triggered', 'scheduled'] as const);
  const other = random.pick([undefined, undefined, undefined, 'manual', 'change', 'stream'] as const);
  const raw = [table('bronze.readings', consumer !== undefined)];
  if (random.chance(0.25)) raw.push(table('bronze.rejects', false));
  const ingest = { ...job('ingest', 'scheduled', raw), beat };
  const jobs: JobBlueprint[] = [ingest];
  if (consumer) {
    const tables = [table('gold.status', false)];
    jobs.push({
      ...job('status', consumer, tables),
      reads: 'ingest',
      ...(consumer === 'scheduled' ? { beat } : { catchUp: ingest.catchUp }),
    });
  }
  for (const scheduled of jobs.flatMap(({ tables }) => tables)) scheduled.zone = zone;
  if (other) jobs.push(job('extra', other, other === 'stream' ? [] : [table('gold.extra', false)]));
  const applications = [application('etl'), application('spare')];
  return { renamed: false, adopt: false, vcpuLimit: random.pick([undefined, 6]), applications, jobs };
}

export function randomBeat(random: Random): Beat {
  return { hours: random.pick([1, 2, 2, 3]), minute: random.pick([0, 20, 45]) };
}

export function definitionsOf(blueprint: Blueprint): CatalogOptions {
  const identity = (definition: Pick<Definition, 'id' | 'renamed'>): { name: string; renamedFrom?: string } => ({
    name: nameOf(definition),
    renamedFrom: definition.renamed ? definition.id : undefined,
  });
  const applications = blueprint.applications.filter(({ removed }) => !removed);
  const jobs = new Map<string, JobDefinition>();
  for (const job of blueprint.jobs.filter(({ removed }) => !removed)) {
    const { beat, kind, catchUp, suspend, retries, timeoutMs } = job;
    const producer = jobs.get(job.reads ?? '');
    const start = beat?.startMs === undefined ? undefined : instantAt(beat.startMs);
    const definition = aJob({
      ...identity(job),
      ...STARTED_BY[kind],
      suspend,
      retries,
      timeout: timeoutMs === undefined ? undefined : inMinutes(timeoutMs),
      application: applications.map(nameOf).find((name) => idOf(name) === job.application),
      schedule: beat && { cron: cronOf(beat), timezone: beat.zone?.name, catchUp, start },
      inputs: producer ? [anInput(producer)] : [],
      outputs: job.tables.map((table) => outputOf(table, blueprint.adopt)),
    });
    // After a rollback of one site an input lies in several locations.
    const { spark } = definition;
    if (spark) spark.args = spark.args?.map((arg) => arg.replace(/(inputs\.\w+\.location)/, '$1s'));
    jobs.set(job.id, definition);
  }
  return {
    ...identity({ id: CATALOG_NAME, renamed: blueprint.renamed }),
    environment: anAwsEnvironment({ limits: { vcpu: blueprint.vcpuLimit } }),
    jobs: [...jobs.values()],
    applications: applications.map(({ type, releaseLabel, vcpu, autoStart, idleMinutes, ...definition }) =>
      anApplication({
        ...identity(definition),
        adopt: blueprint.adopt,
        type,
        releaseLabel,
        maximumCapacity: { cpu: `${vcpu} vCPU`, memory: '64 GB' },
        ...(!autoStart && { autoStartConfiguration: { enabled: false } }),
        ...(idleMinutes !== undefined && { autoStopConfiguration: { idleTimeoutMinutes: idleMinutes } }),
      }),
    ),
  };
}

const STARTED_BY = {
  scheduled: { trigger: 'schedule' },
  triggered: { trigger: 'inputs' },
  manual: { trigger: 'manual' },
  change: { trigger: 'change' },
  stream: { mode: 'streaming' },
} as const;

const CHECKS = { minRows: { minRows: LEAST_ROWS }, notNull: { notNull: ['status'] } } satisfies Record<
  string,
  CheckDefinition
>;

const PARTITIONS = { nothing: {}, day: BY_DAY, time: { ...BY_DAY, at: '${{ run.hour }}${{ run.minute }}' } };

export function partitionKeysOf({ keyedBy, bySite }: TableBlueprint): string[] {
  return [...Object.keys(PARTITIONS[keyedBy]), ...(bySite ? ['site'] : [])];
}

function outputOf(
  { name, keyedBy, bySite, replace, check, retain, expireAfterMs, columns, allowBreakingChange }: TableBlueprint,
  adopt: boolean,
): ReturnType<typeof anOutput> {
  return anOutput({
    name: name.replace('.', '_'),
    table: name,
    replace,
    retain: { versions: retain.versions, for: inMinutes(retain.forMs) },
    expireAfter: expireAfterMs === undefined ? undefined : inMinutes(expireAfterMs),
    columns,
    allowBreakingChange,
    adopt,
    partition: PARTITIONS[keyedBy],
    partitionBy: bySite ? ['site'] : [],
    checks: check ? [CHECKS[check]] : [],
  });
}

function inMinutes(ms: number): string {
  return `${ms / MINUTE_MS}m`;
}
