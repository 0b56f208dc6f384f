import type { JobDefinition } from '@runyard/catalog';
import { aLoadedCatalog, anApplication, catalogFiles, type CatalogOptions } from '@runyard/testkit';
import { parse } from 'yaml';
import type { YamlChange } from '../src/index.ts';

const FILES = { Catalog: 'catalog.yaml', Application: 'etl.yaml', Job: 'report/job.yaml' };
const APPLICATION = anApplication({ maximumCapacity: { cpu: '400', memory: '3000GB' } });
const JOB: JobDefinition = {
  kind: 'Job',
  name: 'report',
  application: 'etl',
  spark: { entryPoint: 'main.py', size: 'small' },
};

/** A catalog with the one job `report`, with these pieces of YAML pasted into it. */
export function definitions(...fields: (string | undefined)[]) {
  return { applications: [APPLICATION], jobs: [fields.reduce(pasted, JOB)] };
}

/** What the validator refuses once the change is pasted in, apart from the files that the user has yet to add. */
export function problemsAfter(written: CatalogOptions, change: YamlChange | undefined) {
  const files = catalogFiles(written);
  if (change) files[FILES[change.kind]] = JSON.stringify(pasted(parse(files[FILES[change.kind]]), change.text));
  return aLoadedCatalog({ ...written, files })
    .diagnostics.filter(({ severity, rule }) => severity === 'error' && rule !== 'missing-file')
    .map(({ message }) => message);
}

function pasted<Definition>(definition: Definition, fields = '{}') {
  return merged(definition, parse(fields)) as Definition;
}

function merged(base: any, over: any): unknown {
  if (base?.constructor !== Object || over?.constructor !== Object) return over;
  return { ...base, ...Object.fromEntries(Object.keys(over).map((key) => [key, merged(base[key], over[key])])) };
}
