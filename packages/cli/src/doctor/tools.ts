import type { Catalog } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import { releaseOf } from '@runyard/emr';
import { type Checkup, examine, type Health } from '@runyard/insights';
import { inspectToolchain, type Toolchain } from '@runyard/local';
import { Checkout } from '../git/checkout.ts';

const OLDEST_NODE = 20;

/** The programs on this machine that the environment needs. It installs nothing. */
export async function examineTools(catalog: Catalog, catalogFolder: string): Promise<Checkup[]> {
  const isLocal = catalog.environment.kind === 'local';
  const checkups = [await examine('node', node), await examine('git', () => git(catalogFolder, isLocal))];
  const releases = [...catalog.applications.values()].map(({ settings }) => settings.releaseLabel);
  const [release] = releases;
  const buildsRequirements = [...catalog.jobs.values()].some(
    ({ program }) => 'requirements' in program && program.requirements,
  );
  if (release === undefined || !(isLocal || buildsRequirements)) return checkups;

  const python = await examine('python', async () => (await inspectToolchain(release)).python.version);
  if (!isLocal || python.status !== 'ok') return [...checkups, python];
  const bySpark = new Map(releases.map((label) => [releaseOf(label).spark, label]));
  const found = await Promise.all(
    [...bySpark].map(async ([version, label]) => sparkFindings(version, await inspectToolchain(label))),
  );
  return [...checkups, python, ...found.flat()];
}

function node(): string {
  if (parseInt(process.versions.node) >= OLDEST_NODE) return process.versions.node;
  throw new UserError(`Node is at ${process.versions.node}`, { hint: `Install Node ${OLDEST_NODE} or later.` });
}

function git(catalogFolder: string, isLocal: boolean): string | Health {
  const checkout = Checkout.find(catalogFolder);
  const head = checkout?.head();
  if (!checkout || head === undefined) {
    const fix = 'Install git, and commit the catalog to a repository.';
    return { status: isLocal ? 'warning' : 'failed', detail: 'the catalog has no commit to trace its data to', fix };
  }
  if (!checkout.isShallow()) return `at ${head.slice(0, 7)}`;
  const fix = 'Run `git fetch --unshallow`, or give actions/checkout `fetch-depth: 0`.';
  return { status: 'warning', detail: 'the clone is shallow, so commits cannot be compared', fix };
}

function sparkFindings(version: string, { java, spark }: Partial<Toolchain>): Checkup[] {
  const missing = (check: string, detail: string, variable: string): Checkup => ({
    ...{ check, status: 'warning', detail },
    fix: `The first job run installs it, which needs the network. To use one of your own, set ${variable}.`,
  });
  return [
    java
      ? { check: 'java', status: 'ok', detail: `${java.version} in ${java.home}` }
      : missing('java', `none was found that runs Spark ${version}`, 'JAVA_HOME'),
    spark
      ? { check: 'spark', status: 'ok', detail: `${spark.version} in ${spark.home}` }
      : missing('spark', `${version} is not installed yet`, 'SPARK_HOME'),
  ];
}
