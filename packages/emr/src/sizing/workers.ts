import type { Resources } from '@runyard/catalog';
import { type Role, SPARK_KEY, workerKey } from '../spark-keys.ts';

/** A worker as the service makes it. `memoryGb` is what it reserves and bills: heap and overhead, rounded up. */
export interface WorkerShape extends Resources {
  heapMb: number;
  overheadMb: number;
  shuffleOptimized: boolean;
  /** Whether the service has a worker with this many vCPUs and this much memory. */
  fits: boolean;
}

/** The memory that a worker may have, in GB, by its vCPUs. */
export const WORKER_SIZES: Readonly<Record<number, { minGb: number; maxGb: number; stepGb?: number }>> = {
  1: { minGb: 2, maxGb: 8, stepGb: 1 },
  2: { minGb: 4, maxGb: 16, stepGb: 1 },
  4: { minGb: 8, maxGb: 30, stepGb: 1 },
  8: { minGb: 16, maxGb: 60, stepGb: 4 },
  16: { minGb: 32, maxGb: 120, stepGb: 8 },
  32: { minGb: 60, maxGb: 244 },
};

/** Workers of 32 vCPUs come in these sizes only, and a job must ask for nearly all of one. */
const LARGE_WORKERS_GB = [60, 120, 244];
const LARGE_WORKER_SLACK_GB = 8;

const DEFAULT_OVERHEAD_FACTOR = 0.1;
const MIN_OVERHEAD_MB = 384;
export const STANDARD_DISK_GB = { min: 20, max: 200 };

const MB_IN: Record<string, number> = { b: 2 ** -20, k: 2 ** -10, m: 1, g: 2 ** 10, t: 2 ** 20, p: 2 ** 30 };

/** Reads Spark's notation: `6g`, `512m`, `20GB`. A bare number is in `bareUnit`. */
export function parseSizeMb(text: string | undefined, bareUnit: 'm' | 'g' = 'm'): number | undefined {
  const match = /^(\d+)\s*(?:([kmgtp])b?|(b))?$/.exec(text?.trim().toLowerCase() ?? '');
  return match ? Number(match[1]) * (MB_IN[match[2] ?? match[3] ?? bareUnit] ?? 1) : undefined;
}

/** A setting that is not a plain number, such as a secret's name, counts as unset. */
export function parseCount(text: string | undefined): number | undefined {
  return text !== undefined && /^\s*\d*\.?\d+\s*$/.test(text) ? Number(text) : undefined;
}

/** The worker that these Spark settings ask for, with the service's defaults for the rest. */
export function workerShape(conf: Record<string, string>, role: Role): WorkerShape {
  const vcpu = parseCount(conf[workerKey(role, 'cores')]) ?? 4;
  const heapMb = parseSizeMb(conf[workerKey(role, 'memory')]) ?? (vcpu === 32 ? 109 : 14) * 1024;
  const factor = parseCount(conf[`spark.${role}.memoryOverheadFactor`]) ?? parseCount(conf[SPARK_KEY.overheadFactor]);
  const overheadMb = parseSizeMb(conf[workerKey(role, 'memoryOverhead')]) ?? overheadFor(heapMb, factor);
  const neededGb = (heapMb + overheadMb) / 1024;
  const memoryGb = workerMemoryGb(vcpu, neededGb);
  const diskMb = parseSizeMb(conf[workerKey(role, 'disk')], 'g');
  return {
    vcpu,
    memoryGb: memoryGb ?? Math.ceil(neededGb),
    diskGb: diskMb === undefined ? STANDARD_DISK_GB.min : Math.ceil(diskMb / 1024),
    heapMb,
    overheadMb,
    shuffleOptimized: conf[workerKey(role, 'disk.type')]?.toLowerCase() === 'shuffle_optimized',
    fits: memoryGb !== undefined,
  };
}

/** The largest whole heap that fits a worker with its overhead. `undefined` if no worker has that many vCPUs. */
export function largestHeapGb(vcpu: number, overheadFactor?: number): number | undefined {
  const maxGb = WORKER_SIZES[vcpu]?.maxGb ?? 0;
  for (let heapGb = maxGb; heapGb > 0; heapGb--) {
    if (heapGb * 1024 + overheadFor(heapGb * 1024, overheadFactor) <= maxGb * 1024) return heapGb;
  }
  return undefined;
}

function overheadFor(heapMb: number, factor = DEFAULT_OVERHEAD_FACTOR): number {
  return Math.max(MIN_OVERHEAD_MB, Math.floor(heapMb * factor));
}

/** The smallest worker that holds this much, if there is one. */
export function workerMemoryGb(vcpu: number, neededGb: number): number | undefined {
  const size = WORKER_SIZES[vcpu];
  if (!size || neededGb > size.maxGb) return undefined;
  const { minGb, stepGb } = size;
  if (stepGb === undefined)
    return LARGE_WORKERS_GB.find((gb) => neededGb <= gb && neededGb >= gb - LARGE_WORKER_SLACK_GB);
  return Math.max(minGb, Math.ceil(neededGb / stepGb) * stepGb);
}
