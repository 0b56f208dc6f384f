import { PROFILES } from '../schema/profiles.ts';
import {
  childOf,
  isNull,
  type MapNode,
  nodeAt,
  type ScalarNode,
  textAt,
  withField,
  withoutFields,
  type YamlNode,
} from '../yaml/nodes.ts';

/** A definition for one environment: its override merged over it, and its shorthands written out. */
export function forEnvironment(definition: MapNode, environment: string): MapNode {
  const base = expandShorthands(withoutFields(definition, ['environments']));
  const override = nodeAt(definition, ['environments', environment]);
  if (override?.kind !== 'map') return base;
  return mergeMaps(base, expandShorthands(withoutFields(override, NOT_IN_OVERRIDES)));
}

export const NOT_IN_OVERRIDES = ['kind', 'name', 'environments'];
export const NOT_IN_DEFAULTS = ['kind', 'name', 'renamedFrom'];

/** A job over the catalog's defaults, less those defaults that its sort of job cannot take. */
export function withDefaults(job: MapNode, defaults: MapNode): MapNode {
  const setting = (...path: string[]): string | undefined => textAt(job, path) ?? textAt(defaults, path);
  const has = (field: string): boolean => childOf(job, field)?.kind === 'map';
  const unfit: string[] = [];
  if (has('hive')) unfit.push('spark');
  if (has('spark')) unfit.push('hive');
  if (setting('mode')?.toLowerCase() === 'streaming') unfit.push('schedule', 'trigger', 'timeout', 'deadline');
  // A default time zone alone schedules nothing.
  if (setting('trigger') === 'inputs' || (!has('schedule') && setting('schedule', 'cron') === undefined)) {
    unfit.push('schedule');
  }
  return mergeMaps(withoutFields(defaults, unfit), job);
}

/** Maps merge by key, and anything else replaces. A null stays, to be dropped when the value is taken. */
function mergeMaps(under: MapNode, over: MapNode): MapNode {
  const fields = new Map(under.fields);
  over.fields.forEach((value, key) => {
    const below = fields.get(key);
    fields.set(key, below?.kind === 'map' && value.kind === 'map' ? mergeMaps(below, value) : value);
  });
  return { ...over, fields };
}

// Expanding first lets `schedule: "@daily"` keep a default time zone, and an override add a disk to a profile.
function expandShorthands(layer: MapNode): MapNode {
  const schedule = layer.fields.get('schedule');
  if (schedule?.kind === 'scalar' && !isNull(schedule)) {
    layer = withField(layer, 'schedule', standingFor(schedule, { cron: schedule.text }));
  }
  for (const role of ['driver', 'executor'] as const) {
    const spark = layer.fields.get('spark');
    const worker = childOf(spark, role);
    if (spark?.kind !== 'map' || worker?.kind !== 'scalar' || !Object.hasOwn(PROFILES[role], worker.text)) continue;
    layer = withField(layer, 'spark', withField(spark, role, standingFor(worker, { ...PROFILES[role][worker.text] })));
  }
  return layer;
}

function standingFor(shorthand: ScalarNode, values: Record<string, string | number>): MapNode {
  const { source, offset, keyOffset } = shorthand;
  const fields = new Map<string, YamlNode>();
  for (const [key, value] of Object.entries(values)) fields.set(key, { ...shorthand, text: String(value) });
  return { kind: 'map', source, offset, keyOffset, fields };
}
