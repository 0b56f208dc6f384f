import {
  childOf,
  diskTree,
  Findings,
  forEnvironment,
  isNull,
  type MapNode,
  readDocuments,
  readYaml,
  RepositoryReader,
  withDefaults,
  type YamlNode,
} from '@runyard/catalog';
import { isBlock } from '@runyard/emr';
import type { Fields } from './outcome.ts';

/** The defaults that change neither what a job run is sent nor when or how often it runs. */
const HARMLESS = [
  'application',
  'owner',
  'description',
  'enabled',
  'tags',
  'retryDelay',
  'maxRunning',
  'executionRole',
];

/** The catalog's `defaults` in an environment. `folder` is absolute. */
export function readDefaults(folder: string): (environment: string) => MapNode | undefined {
  const { documents } = readDocuments(new RepositoryReader(diskTree, folder), folder, new Findings());
  const defaults = childOf(documents.find(({ kind }) => kind === 'Catalog')?.node, 'defaults');
  return (environment) => (defaults?.kind === 'map' ? forEnvironment(defaults, environment) : undefined);
}

/** Writes `null` over each default that would make the job differ from its request. It returns their paths. */
export function shieldFromDefaults(job: Fields, defaults: MapNode): string[] {
  // JSON is YAML, and merging tells which of the defaults this sort of job would take at all.
  const [own] = readYaml('', Buffer.from(JSON.stringify(job))).documents;
  if (own?.kind !== 'map') throw new Error('A definition is not a map');
  const merged = [...withDefaults(own, defaults).fields].filter(([field]) => !HARMLESS.includes(field));
  return shield(job, merged, '');
}

function shield(own: Fields, merged: Iterable<[string, YamlNode]>, prefix: string): string[] {
  return [...merged].flatMap(([key, node]) => {
    const value = own[key];
    if (isBlock(value) && node.kind === 'map') return shield(value, node.fields, `${prefix}${key}.`);
    if (value !== undefined || isNull(node)) return [];
    own[key] = null;
    return [prefix + key];
  });
}
