import { existsSync, realpathSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import {
  diskTree,
  type FileTree,
  InvalidCatalogError,
  type LoadedCatalog,
  loadFromTree,
  memoryTree,
} from '@runyard/catalog';
import { UserError } from '@runyard/core';
import { loadCatalog, RULES } from '@runyard/rules';
import { definitionFor, type Destination } from './convert.ts';
import { readDefaults } from './defaults.ts';
import { isName, nameFor } from './names.ts';
import type { Imported } from './outcome.ts';
import type { AwsRequest } from './read-requests.ts';
import { checkRoundTrip } from './round-trip.ts';
import { writeYaml } from './write-yaml.ts';

export interface ImportOptions {
  /** The environment that the requests come from, if the user said. */
  environment?: string;
  /** Keeps a definition that `validate` finds errors in, to be mended by hand. */
  keepInvalid?: boolean;
}

interface Candidate extends Imported {
  request: AwsRequest;
}

/**
 * The definitions for some requests, each tried in the catalog as if it had been written there. Applications come
 * first. It writes nothing.
 */
export function importRequests(folder: string, requests: AwsRequest[], options: ImportOptions = {}): Imported[] {
  const existing = loadCatalog(folder);
  existing.resolve(options.environment ?? 'local');
  const catalogs = existing.environments.map((name) => existing.resolve(name));
  const applications = catalogs.flatMap((catalog) => [...catalog.applications.values()]);
  const destination: Destination = {
    catalogs,
    environment: options.environment === 'local' ? undefined : options.environment,
    defaultsIn: readDefaults(resolve(folder)),
    applications: new Map(applications.map(({ name, settings }) => [name, settings.type])),
  };
  const taken = new Set(
    [
      ...applications.map(({ name }) => `Application ${name}`),
      ...catalogs.flatMap(({ jobs }) => [...jobs.keys()].map((name) => `Job ${name}`)),
    ].map((key) => key.toLowerCase()),
  );

  const candidates = requests
    .toSorted((a, b) => a.kind.localeCompare(b.kind))
    .map((request) => candidateFor(request, folder, destination, taken));
  tryInCatalog(candidates, folder, options);
  return candidates.map(({ request, yaml, notes, ...outcome }) =>
    outcome.refusals.length === 0 ? { ...outcome, yaml, notes } : { ...outcome, notes: [] },
  );
}

function candidateFor(request: AwsRequest, folder: string, destination: Destination, taken: Set<string>): Candidate {
  const { kind } = request;
  const name = request.name ?? nameFor(request) ?? kind.toLowerCase();
  if (!isName(name)) {
    throw new UserError(`A definition cannot be named "${name}".`, {
      hint: 'Use up to 64 letters, digits, ".", "_" and "-", and start with a letter or a digit.',
    });
  }
  const path = resolve(folder, kind === 'Job' ? '' : 'applications', `${name}.yaml`);
  const file = relative('.', path).replaceAll(sep, '/');
  const candidate: Candidate = { request, kind, name, file, refusals: [], notes: [], diagnostics: [] };
  if (request.name === undefined && !nameFor(request))
    candidate.notes.push('The request has no name. Give one with --name.');
  const definition = definitionFor(request, name, destination, candidate);

  // In any case of letters, since some file systems tell none apart.
  const key = `${kind} ${name}`.toLowerCase();
  if (taken.has(key) || existsSync(path)) {
    const what = taken.has(key)
      ? `The catalog already has ${kind === 'Job' ? 'a job' : 'an application'} of this name`
      : `${file} exists`;
    candidate.refusals.push(`${what}. Choose another name with --name.`);
  }
  if (candidate.refusals.length > 0) return candidate;
  taken.add(key);
  if (kind === 'Application') destination.applications.set(name, definition.type === 'HIVE' ? 'HIVE' : 'SPARK');
  return { ...candidate, yaml: writeYaml(definition) };
}

/** Refuses the candidates that have errors, then those that needed one of them, until the catalog is valid. */
function tryInCatalog(all: Candidate[], folder: string, options: ImportOptions): void {
  const candidates = all.filter(({ refusals }) => refusals.length === 0);
  if (candidates.length === 0) return;
  const loaded = loadWith(candidates, folder);
  for (const candidate of candidates)
    candidate.diagnostics = loaded.diagnostics.filter(({ file }) => file === candidate.file);

  if (!loaded.diagnostics.some(({ severity }) => severity === 'error')) {
    checkJobs(candidates, loaded, options.environment);
  } else if (!options.keepInvalid) {
    const invalid = candidates.filter(({ diagnostics }) => diagnostics.some(({ severity }) => severity === 'error'));
    if (invalid.length === 0) throw new InvalidCatalogError(loaded.diagnostics);
    for (const { refusals } of invalid) {
      refusals.push(
        'Its definition would make the catalog invalid. Mend the cause, or write it anyway with --keep-invalid.',
      );
    }
    tryInCatalog(candidates, folder, options);
  }
}

function checkJobs(candidates: Candidate[], loaded: LoadedCatalog, environment: string | undefined): void {
  const catalog = loaded.resolve(environment ?? loaded.environments.at(-1) ?? 'local');
  for (const candidate of candidates) {
    const job = candidate.kind === 'Job' ? catalog.jobs.get(candidate.name) : undefined;
    try {
      if (job) checkRoundTrip(candidate.request.fields, catalog, job, candidate);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      candidate.refusals.push([error.message, error.hint].join(' ').trim());
    }
  }
}

function loadWith(candidates: Candidate[], folder: string): LoadedCatalog {
  // The loader reads through links, so it asks for each file by its real path.
  const real = realpathSync.native(folder);
  const added = memoryTree(
    new Map(candidates.map(({ file, yaml = '' }) => [join(real, relative(folder, file)), yaml])),
  );
  const tree: FileTree = {
    follow: (path) => diskTree.follow(path) ?? added.follow(path),
    list: (path) => new Map([...added.list(path), ...(diskTree.follow(path) ? diskTree.list(path) : [])]),
    read: (path, maxBytes) => (added.follow(path) ? added : diskTree).read(path, maxBytes),
  };
  return loadFromTree(tree, resolve(folder), RULES);
}
