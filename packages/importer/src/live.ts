import { type Catalog, MARK } from '@runyard/catalog';
import { type Instant, UserError } from '@runyard/core';
import { isBlock } from '@runyard/emr';
import { nameFor, programOf, withoutRunSuffix } from './names.ts';
import type { Fields } from './outcome.ts';
import { type AwsRequest, requestIn } from './read-requests.ts';

/** An account's EMR Serverless, read only. Descriptions are as `GetApplication` and `GetJobRun` give them. */
export interface Account {
  describeApplications(): Promise<{ id: string; description: object }[]>;
  listRuns(applicationId: string, createdAfter: Instant): Promise<ListedRun[]>;
  describeRun(applicationId: string, id: string): Promise<object | undefined>;
}

interface ListedRun {
  id: string;
  name?: string;
  state: string;
  createdAt: Instant;
}

/** A listing does not say what a run ran, so this many of each name are read to find the programs that share it. */
const RUNS_READ_PER_NAME = 5;
const NAMELESS_RUNS_READ = 100;

/**
 * The applications and jobs of an account that the catalog lacks. Runs are one job if they share their program, their
 * application and their name up to a date or an id. The latest one that succeeded stands for it.
 */
export async function requestsInAccount(
  account: Account,
  catalog: Catalog,
  options: { since: Instant; application?: string; onProgress(message: string): void },
): Promise<AwsRequest[]> {
  const requests: AwsRequest[] = [];
  // In a fixed order, so that a second import gives the same names and finds them in the catalog.
  const applications = (await account.describeApplications()).sort((a, b) => a.id.localeCompare(b.id));
  const chosen = applications
    .map(({ id, description }) => ({ id, request: requestIn(`The application ${id}`, description) }))
    .filter(
      ({ id, request }) => options.application === undefined || [id, request.fields.name].includes(options.application),
    );
  if (chosen.length === 0) {
    const named = options.application === undefined ? '' : ` with the name or id "${options.application}"`;
    throw new UserError(`The account has no application${named} in the Region of "${catalog.environment.name}".`);
  }
  const applicationNames = new Set(chosen.flatMap(({ request }) => nameIn(catalog, request)?.toLowerCase() ?? []));
  const jobNames = new Set<string>();
  for (const { id, request } of chosen) {
    const ownName = nameIn(catalog, request);
    if (ownName === undefined && MARK.catalog in tagsOf(request)) {
      options.onProgress(`Leaving out ${nameFor(request) ?? id}, which belongs to another catalog or environment`);
      continue;
    }

    const name = ownName ?? unique(nameFor(request) ?? id, applicationNames);
    if (ownName === undefined && !catalog.applications.has(name)) requests.push({ ...request, name });
    options.onProgress(`Reading the job runs of ${name}`);
    for (const job of await jobsOn(account, id, options.since)) {
      const jobName = unique(nameFor(job) ?? 'job', jobNames);
      if (catalog.jobs.get(jobName)?.application !== name) requests.push({ ...job, name: jobName, application: name });
    }
  }
  return requests;
}

async function jobsOn(account: Account, applicationId: string, since: Instant): Promise<AwsRequest[]> {
  const succeeded = (run: ListedRun): number => Number(run.state === 'SUCCESS');
  const runs = (await account.listRuns(applicationId, since)).sort(
    (a, b) => succeeded(b) - succeeded(a) || b.createdAt.localeCompare(a.createdAt),
  );

  const readByName = new Map<string, number>();
  const jobs = new Map<string, AwsRequest>();
  for (const run of runs) {
    const stem = withoutRunSuffix(run.name ?? '');
    const read = readByName.get(stem) ?? 0;
    if (read >= (stem === '' ? NAMELESS_RUNS_READ : RUNS_READ_PER_NAME)) continue;
    readByName.set(stem, read + 1);
    const description = await account.describeRun(applicationId, run.id);
    const job = description && requestIn(`The job run ${run.id}`, description);
    if (!job || MARK.catalog in tagsOf(job)) continue;
    const key = JSON.stringify([
      stem,
      programOf(job),
      /--class[\s=]+([\w.$]+)/.exec(JSON.stringify(job.fields.jobDriver))?.[1],
    ]);
    if (!jobs.has(key)) jobs.set(key, job);
  }
  return [...jobs].sort(([a], [b]) => a.localeCompare(b)).map(([, job]) => job);
}

/** The definition that an application belongs to, if this catalog made or adopted it. */
function nameIn(catalog: Catalog, application: AwsRequest): string | undefined {
  const marks = tagsOf(application);
  const isOurs = marks[MARK.catalog] === catalog.name && marks[MARK.environment] === catalog.environment.name;
  return isOurs ? String(marks[MARK.application]) : undefined;
}

function tagsOf({ fields: { tags } }: AwsRequest): Fields {
  return isBlock(tags) ? tags : {};
}

function unique(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${wanted.slice(0, 60)}-${count}`;
  taken.add(name.toLowerCase());
  return name;
}
