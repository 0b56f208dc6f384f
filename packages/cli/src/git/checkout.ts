import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { UserError } from '@runyard/core';
import { tipsOfDefaultBranch } from './default-branch.ts';
import { git, tryGit } from './git.ts';

const FETCH_HISTORY = 'Run `git fetch --unshallow`, or give actions/checkout `fetch-depth: 0`.';

/** A git working tree. Paths that it returns are absolute. */
export class Checkout {
  readonly root: string;
  #tips: string[] | undefined;
  readonly #mainlines = new Map<string, string | undefined>();

  private constructor(root: string) {
    this.root = root;
  }

  /** The one that holds that folder; `undefined` outside a repository, or without git. */
  static find(folder: string): Checkout | undefined {
    const found = tryGit(folder, ['rev-parse', '--show-toplevel']);
    if (found.ok) return new Checkout(resolve(found.stdout.replace(/\n$/, '')));
    if (found.missing || found.stderr.includes('not a git repository')) return undefined;
    throw new UserError(`git cannot read the repository of ${folder}: ${found.stderr.trim()}`);
  }

  /** `need` names what cannot do without one, such as `--base`. */
  static require(folder: string, need: string): Checkout {
    const checkout = Checkout.find(folder);
    if (!checkout) throw new UserError(`${need} needs git, and ${folder} is not in a git repository.`);
    return checkout;
  }

  /** `undefined` before the first commit. */
  head(): string | undefined {
    return this.#commitOf('HEAD');
  }

  /** The remote's default branch or, failing that, the one that is checked out. */
  defaultBranch(): string | undefined {
    for (const ref of ['refs/remotes/origin/HEAD', 'HEAD']) {
      const found = tryGit(this.root, ['symbolic-ref', '--quiet', ref]);
      if (found.ok) return found.stdout.trim().replace(/^refs\/(remotes\/origin|heads)\//, '');
    }
    return undefined;
  }

  /** The newest commit of the default branch that this one holds. `undefined` if the clone lacks either. */
  mainlineOf(commit: string): string | undefined {
    const tips = (this.#tips ??= tipsOfDefaultBranch(this.root, process.env));
    if (tips.length > 0 && !this.#mainlines.has(commit)) {
      const found = tryGit(this.root, ['merge-base', '--end-of-options', commit, ...tips]);
      this.#mainlines.set(commit, found.ok ? found.stdout.trim() : undefined);
    }
    return this.#mainlines.get(commit);
  }

  isShallow(): boolean {
    return git(this.root, ['rev-parse', '--is-shallow-repository']).trim() === 'true';
  }

  /** The full id of the commit that a branch, tag or id names. */
  resolve(ref: string): string {
    const commit = this.#commitOf(ref);
    if (commit !== undefined) return commit;
    if (this.isShallow())
      throw new UserError(`This clone is shallow, and "${ref}" is not in it.`, { hint: FETCH_HISTORY });
    throw new UserError(`No git revision is named "${ref}".`, { hint: 'Check the spelling, or run `git fetch`.' });
  }

  /** Where this branch left `ref`, so that what others have added to `ref` since is not taken for a change here. */
  mergeBase(ref: string): string {
    const found = tryGit(this.root, ['merge-base', this.resolve(ref), 'HEAD']);
    if (found.ok) return found.stdout.trim();
    if (this.isShallow()) {
      throw new UserError(`This clone is shallow, and does not reach back to where it left "${ref}".`, {
        hint: FETCH_HISTORY,
      });
    }
    throw new UserError(`"${ref}" has no history in common with this checkout.`);
  }

  /** How HEAD stands to another commit. `unknown` is a commit that this clone, though it is whole, has never seen. */
  relationTo(commit: string): 'contains' | 'behind' | 'diverged' | 'unknown' {
    const isAncestor = (older: string, newer: string): boolean =>
      tryGit(this.root, ['merge-base', '--is-ancestor', older, newer]).ok;
    const other = this.#commitOf(commit);
    if (other !== undefined && isAncestor(other, 'HEAD')) return 'contains';
    if (other !== undefined && isAncestor('HEAD', other)) return 'behind';
    if (this.isShallow()) {
      throw new UserError(`This clone is shallow, so it cannot tell whether it is older than ${commit.slice(0, 7)}.`, {
        hint: FETCH_HISTORY,
      });
    }
    return other === undefined ? 'unknown' : 'diverged';
  }

  /** In seconds since 1970. */
  committedAt(commit: string): number {
    return Number(git(this.root, ['show', '--no-patch', '--no-show-signature', '--format=%ct', commit]));
  }

  /** The files that differ from that commit now: edited, staged, removed, or new and not ignored. */
  changedFiles(commit: string): string[] {
    const tracked = git(this.root, ['diff', '--name-only', '--no-renames', '--no-relative', '-z', commit, '--']);
    const untracked = git(this.root, ['ls-files', '--others', '--exclude-standard', '-z']);
    return this.#pathsIn(tracked + untracked);
  }

  ignoredFiles(folder: string): string[] {
    return this.#pathsIn(
      git(this.root, ['ls-files', '--others', '--ignored', '--exclude-standard', '-z', '--', folder]),
    );
  }

  /** Lends a temporary folder that holds the files of that commit. The repository itself is not touched. */
  async withTree<Result>(commit: string, use: (folder: string) => Result | Promise<Result>): Promise<Result> {
    const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'runyard-')));
    try {
      const tree = join(scratch, 'tree');
      const env = { GIT_INDEX_FILE: join(scratch, 'index') };
      // The empty `.git` marks where the repository ends, for the check that no shipped file lies outside it.
      mkdirSync(join(tree, '.git'), { recursive: true });
      git(this.root, ['read-tree', commit], { env });
      git(this.root, ['checkout-index', '--all', `--prefix=${tree}/`], { env });
      return await use(tree);
    } finally {
      rmSync(scratch, { recursive: true, force: true });
    }
  }

  #pathsIn(listing: string): string[] {
    return listing.split('\0').flatMap((file) => (file === '' ? [] : [join(this.root, file)]));
  }

  #commitOf(ref: string): string | undefined {
    const found = tryGit(this.root, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`]);
    return found.ok ? found.stdout.trim() : undefined;
  }
}
