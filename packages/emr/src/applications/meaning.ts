import type { Classification } from '@runyard/catalog';
import { supports } from '../releases.ts';
import { amountOf } from '../sizing/capacity.ts';

/** A block's values by dotted path, each in one spelling, so that two blocks that mean the same are equal. */
export type Meaning = Map<string, unknown>;

/** What the service reports, and no request can set. */
export const OUTPUT_ONLY = ['resolvedImageDigest', 'identityCenterApplicationArn'];

/** The maps whose keys are worker types, which the service respells: `TEZ_TASK` reads back as `TezTask`. */
const BY_WORKER_TYPE = /^(initialCapacity|workerTypeSpecifications)$|\.logTypes$/;

export function meaningOf(field: string, value: unknown): Meaning {
  return new Map(leavesOf(field, field === 'runtimeConfiguration' ? byClassification(value) : value));
}

/** What the service takes for a value that is left out, where that is known. */
export function defaultAt(path: string, releaseLabel: string): unknown {
  if (/^initialCapacity\..*\.disk$/.test(path)) return '20 GB';
  if (/^initialCapacity\..*\.diskType$/.test(path)) return 'STANDARD';
  if (path.startsWith('interactiveConfiguration.')) return false;
  if (path.endsWith('.applicationLevelDigestResolution')) return supports(releaseLabel, 'imageDigestPerRun') === false;
  return DEFAULTS.get(path);
}

const DEFAULTS = new Map<string, unknown>([
  ['architecture', 'X86_64'],
  ['maximumCapacity.disk', '400000 GB'],
  ['autoStartConfiguration.enabled', true],
  ['autoStopConfiguration.enabled', true],
  ['autoStopConfiguration.idleTimeoutMinutes', 15],
  ['monitoringConfiguration.managedPersistenceMonitoringConfiguration.enabled', true],
  ['monitoringConfiguration.cloudWatchLoggingConfiguration.enabled', false],
  ['identityCenterConfiguration.userBackgroundSessionsEnabled', false],
]);

export function isBlock(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function leavesOf(path: string, value: unknown): [string, unknown][] {
  if (value === undefined || value === null) return [];
  // An application's lists are all sets.
  if (Array.isArray(value)) {
    const items = value.map((item) => (path.includes('.logTypes.') ? String(item).toUpperCase() : String(item)));
    return items.length === 0 ? [] : [[path, [...new Set(items)].sort()]];
  }
  if (!isBlock(value)) return value === '' && !isProperty(path) ? [] : [[path, spell(path, value)]];
  return Object.entries(value)
    .filter(([key]) => !OUTPUT_ONLY.includes(key))
    .flatMap(([key, inner]) => leavesOf(`${path}.${BY_WORKER_TYPE.test(path) ? workerType(key) : key}`, inner));
}

function spell(path: string, value: unknown): unknown {
  if (typeof value !== 'string' || isProperty(path)) return value;
  if (path.endsWith('.cpu')) return `${amountOf(value)} vCPU`;
  if (/\.(memory|disk)$/.test(path)) return `${amountOf(value)} GB`;
  if (/^(type|architecture)$|\.diskType$/.test(path)) return value.toUpperCase();
  return path.endsWith('.logUri') ? value.replace(/\/*$/, '/') : value;
}

/** A classification's keys and values are the user's own text, whatever they look like. */
function isProperty(path: string): boolean {
  return path.startsWith('runtimeConfiguration.');
}

function workerType(key: string): string {
  const folded = key
    .toLowerCase()
    .replaceAll('_', '')
    .replace(/^(spark|hive)/, '');
  return folded === 'teztask' ? 'TezTask' : folded.charAt(0).toUpperCase() + folded.slice(1);
}

function byClassification(list: unknown): Record<string, object> {
  const merged = new Map<string, object>();
  for (const { classification, properties, configurations } of Array.isArray(list) ? (list as Classification[]) : []) {
    merged.set(classification, { ...merged.get(classification), ...properties, ...byClassification(configurations) });
  }
  return Object.fromEntries(merged);
}
