import type { Instant } from '@runyard/core';
import type { Findings } from '../diagnostics/findings.ts';
import type { Catalog } from '../model/catalog.ts';
import type { RepositoryReader } from '../repository/reader.ts';
import { type MapNode, placeOf, textAt, withoutFields } from '../yaml/nodes.ts';
import { SourceText } from '../yaml/source.ts';
import { checkEnvironment } from './check-environment.ts';
import { type Document, readDocuments } from './documents.ts';
import { Draft } from './draft.ts';
import { checkDefaults, checkOverrides, environmentsOf } from './layers.ts';
import { forEnvironment, NOT_IN_DEFAULTS } from './merge.ts';
import type { Rule } from './rule.ts';
import { checkDocument } from './rule-runner.ts';
import { substituteInCatalog } from './substitute.ts';

export interface Loading {
  repository: RepositoryReader;
  /** The catalog's folder, as an absolute path. */
  folder: string;
  rules: readonly Rule[];
  findings: Findings;
  now: Instant;
}

const FORMAT_VERSION = 1;

/** Reads a catalog, reports its problems, and resolves what it can of it for each environment. */
export function checkCatalog(loading: Loading): Map<string, Catalog> {
  const { repository, folder, rules, findings } = loading;
  const { documents, unread } = readDocuments(repository, folder, findings);
  const definitions = documents.filter(({ kind }) => kind !== 'Catalog');
  const catalogs = new Map<string, Catalog>();
  for (const { node } of documents) checkDocument(node, rules, findings);

  const document = theCatalog(documents, unread, loading);
  if (!document) {
    for (const { kind, node } of definitions) checkInPart(kind, node, 'local', findings);
    return catalogs;
  }
  const version = Number(textAt(document.node, ['version']));
  if (version > FORMAT_VERSION) {
    const message = `this catalog is in format ${version}, and this Runyard reads format ${FORMAT_VERSION}. Upgrade Runyard.`;
    findings.add({ rule: 'invalid-value', place: placeOf(document.node, ['version']), message });
    return catalogs;
  }

  const node = withoutFields(document.node, ['defaults']);
  const catalog = new Draft('Catalog', node, node, document.folder);
  catalog.check(substituteInCatalog, findings, { partial: false });
  const environments = environmentsOf(node);
  const known = environments.length === 1 && catalog.isDamaged(['environments']) ? undefined : environments;

  const written = checkDefaults(document.node, findings);
  const defaults = written && withoutFields(written, NOT_IN_DEFAULTS);
  if (defaults) checkOverrides(defaults, known, findings);
  for (const definition of definitions) checkOverrides(definition.node, known, findings);

  for (const name of environments) {
    findings.environment = name;
    if (defaults) checkInPart('Job', defaults, name, findings);
    const resolved = checkEnvironment(name, { catalog, defaults, definitions, unread }, loading);
    if (resolved) catalogs.set(name, resolved);
  }
  return catalogs;
}

function theCatalog(documents: Document[], unread: SourceText[], loading: Loading): Document | undefined {
  const { repository, folder, findings } = loading;
  const [first, ...others] = documents.filter(({ kind }) => kind === 'Catalog');
  for (const { node } of others) {
    const message = `there is already a Catalog, in ${first?.node.source.file}. A folder holds exactly one.`;
    findings.add({ rule: 'one-catalog', place: placeOf(node, ['kind']), message });
  }
  if (!first && !unread.some(({ text }) => text === '' || /^\W*kind\W+catalog\b/im.test(text.normalize('NFKC')))) {
    const place = { source: new SourceText(`${repository.display(folder)}/catalog.yaml`, ''), offset: 0 };
    const message = 'no file defines the catalog. Add one with "kind: Catalog", "version: 1" and a "name".';
    findings.add({ rule: 'one-catalog', place, message });
  }
  return first;
}

function checkInPart(kind: Document['kind'], written: MapNode, environment: string, findings: Findings): void {
  const node = forEnvironment(written, environment);
  new Draft(kind, node, node, '').check((text) => text, findings, { partial: true });
}
