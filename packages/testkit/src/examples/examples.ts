import type { Diagnostic, Example, LoadedCatalog } from '@runyard/catalog';
import { loadCatalogFromFiles } from '@runyard/rules';
import { isMap, parseDocument, type YAMLMap } from 'yaml';

export const NOW = '2026-12-21T00:00:00.000Z';

/** A catalog about which no rule has anything to say. */
const BASE = {
  catalog: `
kind: Catalog
version: 1
name: sensors
environments:
  prod:
    account: "111122223333"
    region: us-east-1
    state: s3://acme-runyard/prod
    warehouse: s3://acme-lake/warehouse
    executionRole: arn:aws:iam::111122223333:role/jobs`,
  application: `
kind: Application
name: etl
releaseLabel: emr-7.12.0
architecture: ARM64`,
  job: `
kind: Job
name: report
application: etl
spark:
  entryPoint: main.py
  size: small`,
};

/**
 * The files of an example. Each of its definitions is filled in from the base, and keeps its own lines at the top.
 * `null` removes a field of the base. `job` may hold several documents.
 */
export function filesOf(example: Example): Record<string, string | Uint8Array> {
  return {
    'catalog.yaml': filledIn(example.catalog, BASE.catalog),
    'application.yaml': filledIn(example.application, BASE.application),
    'job.yaml': (example.job ?? '')
      .split(/^---\n/m)
      .map((job) => filledIn(job, BASE.job))
      .join('---\n'),
    'main.py': 'print("hello")\n',
    ...example.files,
  };
}

export function loadExample(example: Example, now = NOW): LoadedCatalog {
  return loadCatalogFromFiles(filesOf(example), { now });
}

/** An example's diagnostics, one line each. */
export function problemsOf(example: Example): string[] {
  return loadExample(example).diagnostics.map(inOneLine);
}

export function inOneLine({ file, line, column, message, rule }: Diagnostic): string {
  return `${file}:${line}:${column}: ${message} [${rule}]`;
}

function filledIn(fragment: string | undefined, base: string): string {
  if (!fragment?.trim()) return `${base.trim()}\n`;
  const parse = (text: string) => parseDocument(text.trim(), { schema: 'failsafe' });
  const document = parse(fragment);
  fill(document.contents as YAMLMap, parse(base).contents as YAMLMap);
  return document.toString({ lineWidth: 0, flowCollectionPadding: true });
}

function fill(map: YAMLMap, base: YAMLMap): void {
  for (const pair of base.items) {
    const key = String(pair.key);
    const own = map.get(key);
    if (key === 'spark' && map.has('hive')) continue;
    if (!map.has(key)) map.add(pair);
    else if (isMap(own) && isMap(pair.value)) fill(own, pair.value);
  }
}
