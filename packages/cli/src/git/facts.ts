import { existsSync, realpathSync } from 'node:fs';
import { relative } from 'node:path';
import { shippedFiles } from '@runyard/catalog';
import { hideSecrets, instantAt, UserError } from '@runyard/core';
import type { CommitFacts, GitFacts, JobSubject } from '@runyard/insights';
import type { OpenCatalog } from '../catalog.ts';
import { codeTools } from '../code-tools.ts';
import { Checkout } from './checkout.ts';
import { tryGit } from './git.ts';

const MERGE_SUBJECT = /^Merge pull request #(\d+) from /;
const SQUASH_SUBJECT = / \(#(\d+)\)$/;

interface SharedChanges {
  commits: CommitFacts[];
  /** Every commit of the branch, the latest first. Times cannot order them: a rebase gives many the same. */
  order: string[];
}

/** What the checkout knows of commits and of each job's past. `undefined` outside a repository. */
export function gitFacts(catalogFolder: string, catalog: OpenCatalog): GitFacts | undefined {
  const root = Checkout.find(catalogFolder)?.root;
  if (root === undefined) return undefined;
  const ask = (args: string[]): string => {
    const result = tryGit(root, args);
    // A commit that this clone lacks is no error here. It is only a fact that cannot be given.
    return result.ok ? result.stdout : '';
  };
  const home = webHomeOf(ask(['config', '--get', 'remote.origin.url']).trim());
  // Along first parents a merged branch is one change, and it is the merge that names the pull request.
  const log = (...args: string[]): CommitFacts[] =>
    ask(['log', '--first-parent', '--no-show-signature', '--no-patch', '-z', '--format=%H%n%aN%n%ct%n%s%n%b', ...args])
      .split('\0')
      .filter((entry) => entry !== '')
      .map((entry) => parseCommit(entry, home));

  /** The files that have ever defined the job, also those that are gone. It reads every diff of the catalog. */
  const formerFiles = ({ name, job, record }: JobSubject): string[] => {
    const names = [name, job?.renamedFrom ?? name, record?.id ?? name].map((each) => each.replace(/[^\w-]/g, '.'));
    const pattern = `^name: *["']?(${names.join('|')})["']?[[:space:]]*(#|$)`;
    const options = ['--first-parent', '--no-renames', '--format=', '--name-only', '-z', `-G${pattern}`];
    const files = ask(['log', ...options, '--', realpathSync(catalogFolder)]).split('\0');
    return files.map((file) => file.trim()).filter((file) => file !== '');
  };
  const presentFiles = async ({ name, job }: JobSubject): Promise<string[]> => {
    if (!job) return [];
    const alone = { ...catalog, jobs: new Map([[name, job]]) };
    const code = await shippedFiles(alone, codeTools(catalog.root)).catch((error: unknown) => {
      if (error instanceof UserError) return [];
      throw error;
    });
    // A definition that stands in for an invalid one may lie in a file that is gone.
    return [job.source.file, ...code]
      .filter((file) => existsSync(file))
      .map((file) => relative(root, realpathSync(file)));
  };

  const sharedUpTo = new Map<string, SharedChanges>();
  const changesToDefaults = (upTo: string): SharedChanges => {
    const known = sharedUpTo.get(upTo);
    if (known) return known;
    const lines = linesOfDefaults(ask, upTo, realpathSync(catalogFolder));
    const found = {
      commits: lines ? log(`-L${lines}`, '--end-of-options', upTo) : [],
      order: ask(['rev-list', '--first-parent', '--end-of-options', upTo, '--']).split('\n'),
    };
    sharedUpTo.set(upTo, found);
    return found;
  };

  const commits = new Map<string, CommitFacts | undefined>();
  const changes = new Map<string, CommitFacts[]>();
  return {
    commit(id) {
      if (!commits.has(id)) commits.set(id, log('-1', '--end-of-options', id, '--')[0]);
      return commits.get(id);
    },
    async changesTo(subject, { limit, upTo = 'HEAD' }) {
      const key = `${subject.name} ${limit} ${upTo}`;
      const known = changes.get(key);
      if (known) return known;
      const touching = (paths: string[]): CommitFacts[] =>
        paths.length === 0 ? [] : log(`-${limit}`, '--end-of-options', upTo, '--', ...paths);
      const present = await presentFiles(subject);
      const recent = touching(present);
      const own = recent.length < limit ? touching([...present, ...formerFiles(subject)]) : recent;
      const found = subject.job ? interleave(own, changesToDefaults(upTo)).slice(0, limit) : own;
      changes.set(key, found);
      return found;
    },
  };
}

/** What is older than all of the job's own changes came before the job did, or lies past the limit. */
function interleave(own: CommitFacts[], { commits, order }: SharedChanges): CommitFacts[] {
  const byId = new Map([...commits, ...own].map((commit) => [commit.id, commit]));
  return order.slice(0, order.findIndex((id) => id === own.at(-1)?.id) + 1).flatMap((id) => byId.get(id) ?? []);
}

/** Where the catalog's `defaults` stand in that commit, as `git log -L` takes it. */
function linesOfDefaults(ask: (args: string[]) => string, commit: string, folder: string): string | undefined {
  const objects = ask(['grep', '-l', '-z', '-E', '^defaults *:', commit, '--', folder]).split('\0');
  const object = objects.find((name) => /\.ya?ml$/i.test(name));
  if (!object) return undefined;
  const lines = ask(['cat-file', 'blob', object]).trimEnd().split('\n');
  const first = lines.findIndex((line) => /^defaults *:/.test(line));
  const next = lines.findIndex((line, at) => at > first && /^[^\s#]/.test(line));
  return `${first + 1},${next < 0 ? lines.length : next}:${object.slice(commit.length + 1)}`;
}

function parseCommit(entry: string, home: string | undefined): CommitFacts {
  const [id = '', author = '', seconds, first = '', title] = entry.split('\n');
  const merged = MERGE_SUBJECT.exec(first)?.[1];
  const number = merged ?? SQUASH_SUBJECT.exec(first)?.[1];
  return {
    id,
    author,
    at: instantAt(Number(seconds) * 1000),
    // GitHub puts a pull request's title into the body of its merge.
    subject: hideSecrets(merged && title ? title : first.replace(SQUASH_SUBJECT, '')),
    ...(number && { pullRequest: { number: Number(number), url: home && `${home}/pull/${number}` } }),
  };
}

/** A GitHub repository's page, without any credentials that the remote holds. */
function webHomeOf(remote: string): string | undefined {
  const [, host, path] =
    /^(?:\w+:\/\/)?(?:[^/]*@)?([\w.-]*github[\w.-]*)(?::\d+)?[:/]([\w.-]+\/[\w.-]+?)(?:\.git)?\/?$/.exec(remote) ?? [];
  return host && path && `https://${host}/${path}`;
}
