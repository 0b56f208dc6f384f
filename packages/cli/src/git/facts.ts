import { realpathSync } from 'node:fs';
import { relative } from 'node:path';
import { hideSecrets, instantAt, shippedFiles, UserError } from '@runyard/catalog';
import type { CommitFacts, GitFacts, JobSubject } from '@runyard/insights';
import type { OpenCatalog } from '../catalog.ts';
import { codeTools } from '../ports/code-tools.ts';
import { Checkout } from './checkout.ts';
import { tryGit } from './git.ts';

const MERGE_SUBJECT = /^Merge pull request #(\d+) from /;
const SQUASH_SUBJECT = / \(#(\d+)\)$/;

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
    return [job.source.file, ...code].map((file) => relative(root, realpathSync(file)));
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
      const found = recent.length < limit ? touching([...present, ...formerFiles(subject)]) : recent;
      changes.set(key, found);
      return found;
    },
  };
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
