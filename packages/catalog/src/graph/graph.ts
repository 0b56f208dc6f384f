import { suggest, UserError } from '@runyard/core';
import type { Application } from '../model/application.ts';
import type { Catalog } from '../model/catalog.ts';
import { isEdge } from '../model/input-traits.ts';
import type { Job, Output } from '../model/job.ts';

interface Graph {
  consumers: Map<string, string[]>;
  writers: Map<string, { job: Job; output: Output }>;
}

const graphs = new WeakMap<Catalog['jobs'], Graph>();

export function jobNamed(catalog: Catalog, name: string): Job {
  const job = catalog.jobs.get(name);
  if (job) return job;
  const near = jobOf(catalog, name)?.name ?? suggest(name, catalog.jobs.keys());
  throw new UserError(`No job is named "${name}" in the environment "${catalog.environment.name}".`, {
    hint: near ? `Did you mean "${near}"?` : 'Run `runyard status` to list the jobs.',
  });
}

/** The job that has this name, or had it before `renamedFrom`. */
export function jobOf({ jobs }: Catalog, name: string): Job | undefined {
  return jobs.get(name) ?? [...jobs.values()].find(({ renamedFrom }) => renamedFrom === name);
}

export function applicationOf(catalog: Catalog, job: Job): Application {
  const application = catalog.applications.get(job.application);
  if (!application) throw new Error(`${job.name} names the application ${job.application}, which the catalog lacks`);
  return application;
}

/** Who writes a table. It may be named as in the definition, without the environment's `databasePrefix`. */
export function outputOf(catalog: Catalog, table: string): { job: Job; output: Output } | undefined {
  const { writers } = graphOf(catalog);
  const name = table.toLowerCase();
  return writers.get(name) ?? writers.get(catalog.environment.databasePrefix + name);
}

/** The jobs whose tables this one reads. */
export function producersOf(job: Job): string[] {
  return [...new Set(job.inputs.filter(isEdge).map(({ producer }) => producer))];
}

/** The jobs that read this one's tables. */
export function consumersOf(catalog: Catalog, name: string): readonly string[] {
  return graphOf(catalog).consumers.get(name) ?? [];
}

/** The named jobs and all that they depend on. */
export function upstreamOf(catalog: Catalog, names: Iterable<string>): Set<string> {
  return reach(names, (name) => {
    const job = catalog.jobs.get(name);
    return job ? producersOf(job) : [];
  });
}

/** The named jobs and all that depend on them. */
export function downstreamOf(catalog: Catalog, names: Iterable<string>): Set<string> {
  return reach(names, (name) => consumersOf(catalog, name));
}

function reach(names: Iterable<string>, neighboursOf: (name: string) => readonly string[]): Set<string> {
  const reached = new Set(names);
  // A set's iterator also visits what is added on the way.
  for (const name of reached) for (const neighbour of neighboursOf(name)) reached.add(neighbour);
  return reached;
}

function graphOf({ jobs }: Catalog): Graph {
  let graph = graphs.get(jobs);
  if (graph) return graph;
  graph = { consumers: new Map([...jobs.keys()].map((name) => [name, []])), writers: new Map() };
  for (const job of jobs.values()) {
    for (const output of job.outputs) graph.writers.set(output.table, { job, output });
    for (const producer of producersOf(job)) graph.consumers.get(producer)?.push(job.name);
  }
  graphs.set(jobs, graph);
  return graph;
}
