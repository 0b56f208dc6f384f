// Every test's catalog is written out as files and read by the real loader, so one that a rule rejects throws.
import { resolve } from 'node:path';
import {
  isUploaded,
  loadFromTree,
  memoryTree,
  type ApplicationDefinition,
  type Catalog,
  type EnvironmentDefinition,
  type JobDefinition,
  type LoadedCatalog,
  type LocalEnvironment,
} from '@runyard/catalog';
import { RULES } from '@runyard/rules';
import { aJob, anApplication, anAwsEnvironment } from './definitions.ts';

export interface CatalogOptions {
  name?: string;
  renamedFrom?: string;
  /** The entry of `prod`. */
  environment?: EnvironmentDefinition;
  /** Default: one for each name that a job uses. */
  applications?: ApplicationDefinition[];
  jobs?: JobDefinition[];
  /** The text of those jobs' scripts. By default a script prints its job's first name. */
  code?: Record<string, string>;
  /** Further files, by their path from the catalog's folder. Each job lies in a folder of its name. */
  files?: Record<string, string>;
  /** Rules to leave out, for the test of a guard that stands behind them. */
  waive?: string[];
}

/** For the rules that depend on the date. */
const NOW = '2026-12-01T03:00:00.000Z';

/** By default `sensors` in `prod`, with the one job `aJob()`. */
export function aCatalog(options: CatalogOptions = {}, environment = 'prod'): Catalog {
  return aLoadedCatalog(options).resolve(environment);
}

export function aLoadedCatalog(options: CatalogOptions = {}, project = '.'): LoadedCatalog {
  const folder = resolve(project, 'jobs');
  const files = Object.entries(catalogFiles(options)).map(([path, text]) => [resolve(folder, path), text] as const);
  const rules = RULES.filter(({ name }) => !options.waive?.includes(name));
  return loadFromTree(memoryTree(new Map(files)), folder, rules, { now: NOW });
}

/** That of a project in this folder. */
export function aLocalEnvironment(project: string): LocalEnvironment {
  return aLoadedCatalog({ jobs: [] }, project).resolve('local').environment as LocalEnvironment;
}

/** The content of the catalog's folder. The definitions are JSON, which is YAML too. */
export function catalogFiles(options: CatalogOptions): Record<string, string> {
  const { name = 'sensors', renamedFrom, environment = anAwsEnvironment(), jobs = [aJob()], code = {} } = options;
  const used = new Set(jobs.map(({ application }) => application));
  const { applications = [...used].map((name) => anApplication({ name })) } = options;
  const head = { kind: 'Catalog', version: 1, name, renamedFrom, environments: { prod: environment } };

  const files: Record<string, string> = { 'catalog.yaml': JSON.stringify(head) };
  for (const application of applications) files[`${application.name}.yaml`] = JSON.stringify(application);
  for (const job of jobs) {
    files[`${job.name}/job.yaml`] = JSON.stringify(job);
    const [script, firstName] = [job.spark?.entryPoint ?? job.hive?.query, job.renamedFrom ?? job.name];
    if (script !== undefined && isUploaded(script)) {
      files[`${job.name}/${script}`] = code[job.name] ?? code[firstName] ?? `print("${firstName}")\n`;
    }
  }
  return { ...files, ...options.files };
}
