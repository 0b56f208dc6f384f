import { loadCatalogFromFiles } from '@runyard/rules';
import { parse, stringify } from 'yaml';
import type { YamlChange } from '../src/index.ts';

const FILES = {
  'Catalog.yaml': `
kind: Catalog
version: 1
name: sensors
environments:
  prod:
    account: "123456789012"
    region: us-east-1
    state: s3://acme-runyard/prod
    warehouse: s3://acme-lake/warehouse
    executionRole: arn:aws:iam::123456789012:role/jobs`,
  'Application.yaml':
    'kind: Application\nname: etl\nreleaseLabel: emr-7.12.0\nmaximumCapacity: { cpu: 400, memory: 3000GB }',
  'Job.yaml': 'kind: Job\nname: report\napplication: etl\nspark: { entryPoint: main.py, size: small }',
  'main.py': '',
};

/** The files of a catalog with the one job `report`, with these fields merged into it. */
export function definitions(...fields: (string | undefined)[]): Record<string, string> {
  return { ...FILES, 'Job.yaml': fields.reduce<string>(pasted, FILES['Job.yaml']) };
}

/** What the validator refuses once the change is pasted in, apart from the files that the user has yet to add. */
export function problemsAfter(files: Record<string, string>, change: YamlChange | undefined) {
  const edited = change && { [`${change.kind}.yaml`]: pasted(files[`${change.kind}.yaml`], change.text) };
  return loadCatalogFromFiles({ ...files, ...edited })
    .diagnostics.filter(({ severity, rule }) => severity === 'error' && rule !== 'missing-file')
    .map(({ message }) => message);
}

function pasted(definition: string, fields = '{}') {
  return stringify(merged(parse(definition), parse(fields)));
}

function merged(base: any, over: any): unknown {
  if (base?.constructor !== Object || over?.constructor !== Object) return over;
  return { ...base, ...Object.fromEntries(Object.keys(over).map((key) => [key, merged(base[key], over[key])])) };
}
