import type { Catalog, Job, Worker } from '@runyard/catalog';
import { counted, DAY_MS } from '@runyard/core';
import {
  type JobRunRequest,
  largestHeapGb,
  parseSparkParameters,
  type Role,
  sparkDefaultsOf,
  supports,
  WORKER_SIZES,
  workerKey,
  workerShape,
  type WorkerShape,
} from '@runyard/emr';
import { confChange, sparkChange, type YamlChange } from './yaml-change.ts';

/** A job run as it was asked for. Sizes are judged by this, and not by a definition that may have changed since. */
export interface Setup {
  catalog: Catalog;
  /** Left out for a job that has left the catalog. */
  job?: Job;
  application: string;
  conf: Record<string, string>;
}

/** Workers of 32 vCPUs come in three fixed sizes, so growing into one is left to a person. */
const CORES = [1, 2, 4, 8, 16];
const SMALLEST_FOR_SERVERLESS_STORAGE = 4;
const DISK_GB = { standard: 200, shuffleOptimized: 2000 };

export function setupOf(catalog: Catalog, job: Job | undefined, application: string, request: JobRunRequest): Setup {
  const { jobDriver, configurationOverrides } = request;
  const settings = catalog.applications.get(application)?.settings;
  const own = 'sparkSubmit' in jobDriver ? parseSparkParameters(jobDriver.sparkSubmit.sparkSubmitParameters).conf : {};
  const conf = { ...(settings && sparkDefaultsOf(settings, configurationOverrides)), ...own };
  return { catalog, job, application, conf };
}

export function workerOf({ conf }: Setup, role: Role): WorkerShape & { heapGb: number } {
  const shape = workerShape(conf, role);
  return { ...shape, heapGb: shape.heapMb / 1024 };
}

export function describeWorker(setup: Setup, role: Role): string {
  const { vcpu, heapMb } = workerOf(setup, role);
  return `${counted(vcpu, 'vCPU')} and a heap of ${heapMb % 1024 === 0 ? `${heapMb / 1024}g` : `${heapMb}m`}`;
}

/**
 * A worker with that heap, and with as many more vCPUs as the service needs for so much memory. `undefined` if no
 * worker is that large.
 */
export function resized(
  setup: Setup,
  role: Role,
  wanted: { cores?: number; heapGb: number; overheadGb?: number },
): YamlChange | undefined {
  const current = workerOf(setup, role);
  const heapGb = Math.ceil(wanted.heapGb);
  const overheadGb = wanted.overheadGb && Math.ceil(wanted.overheadGb);
  const fields: Worker = { memory: `${heapGb}g`, ...(overheadGb && { memoryOverhead: `${overheadGb}g` }) };
  const cores = CORES.find((vcpu) => {
    const conf = { ...setup.conf, ...asConf(role, { cores: vcpu, ...fields }) };
    return vcpu >= (wanted.cores ?? current.vcpu) && workerShape(conf, role).fits;
  });
  return cores === undefined ? undefined : workerChange(setup, role, { cores, ...fields });
}

/** The same worker with the most heap that its vCPUs allow. */
export function fitted(setup: Setup, role: Role): YamlChange {
  const { vcpu } = workerOf(setup, role);
  const cores = vcpu in WORKER_SIZES ? vcpu : (CORES.find((each) => each > vcpu) ?? 16);
  return workerChange(setup, role, { cores, memory: `${largestHeapGb(cores) ?? 1}g` });
}

/** The next step up in scratch space for executors. `undefined` where there is none. */
export function moreScratch(setup: Setup): YamlChange | undefined {
  const { catalog, job, application } = setup;
  const { diskGb, shuffleOptimized, vcpu } = workerOf(setup, 'executor');
  const settings = catalog.applications.get(application)?.settings;
  const label = settings?.releaseLabel ?? '';
  const usesServerless = setup.conf['spark.aws.serverlessStorage.enabled'] === 'true';
  const isUntouched = !usesServerless && !(workerKey('executor', 'disk') in setup.conf) && !shuffleOptimized;
  const mayUseServerless =
    supports(label, 'serverlessStorage') &&
    Math.min(vcpu, workerOf(setup, 'driver').vcpu) >= SMALLEST_FOR_SERVERLESS_STORAGE &&
    job?.mode !== 'streaming' &&
    job?.timeoutMs !== 0 &&
    (job?.timeoutMs ?? 0) <= DAY_MS &&
    settings?.initialCapacity === undefined;
  if (isUntouched && mayUseServerless) return sparkChange(job, 'storage: serverless');

  const kind = shuffleOptimized || usesServerless || diskGb >= DISK_GB.standard ? 'shuffleOptimized' : 'standard';
  const disk = Math.min(DISK_GB[kind], usesServerless ? 500 : diskGb * 4);
  if (disk <= diskGb || (kind === 'shuffleOptimized' && !supports(label, 'shuffleOptimizedDisk'))) return undefined;
  return sparkChange(job, ...(kind === 'standard' ? [] : [`storage: ${kind}`]), `executor: { disk: ${disk}g }`);
}

function workerChange({ job }: Setup, role: Role, worker: Worker): YamlChange {
  const conf = asConf(role, worker);
  // A key in `conf` wins over the field for it, so the change has to go where the job has the setting.
  const isInConf = Object.keys(conf).some((key) => job !== undefined && key in job.program.conf);
  if (isInConf) return confChange(job, conf);
  const fields = Object.entries(worker).map(([name, value]) => `${name}: ${String(value)}`);
  return sparkChange(job, `${role}: { ${fields.join(', ')} }`);
}

function asConf(role: Role, worker: Worker): Record<string, string> {
  return Object.fromEntries(
    Object.entries(worker).map(([field, value]) => [workerKey(role, field as keyof Worker), String(value)]),
  );
}
