import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { codeOf, inspectorCode, InvalidCatalogError, type Catalog, type CodeTools } from '@runyard/catalog';
import { pythonOf } from '@runyard/emr';
import type { Repository } from '@runyard/reconciler';
import { aLoadedCatalog, type CatalogOptions } from '../builders/catalog.ts';
import { REPOSITORY_ROOT } from '../repository-root.ts';

interface CommitOptions {
  isOnBranch?: boolean;
  isInvalid?: boolean;
}

/** One commit, with its catalog in `prod`, in a clone that has fetched every other. No branch is ever merged. */
export class MemoryRepository implements Repository {
  readonly commit: string;
  /** Of an invalid commit, what can be read. */
  readonly catalog: Catalog;
  readonly invalid: Repository['invalid'];
  readonly isOnBranch: boolean;
  /** All of the repository's commits, oldest first. */
  readonly #all: MemoryRepository[];
  /** This commit and those that it holds, the latest first. */
  readonly #history: readonly MemoryRepository[];
  readonly #content: CatalogOptions;
  readonly #tools: CodeTools;

  constructor(content: CatalogOptions = {}, parent?: MemoryRepository, options: CommitOptions = {}) {
    this.#all = parent ? parent.#all : [];
    this.commit = createHash('sha1').update(`commit ${this.#all.length}`).digest('hex');
    this.isOnBranch = options.isOnBranch ?? false;
    this.#history = [this, ...(parent ? parent.#history : [])];
    this.#content = content;
    const loaded = aLoadedCatalog(content);
    this.catalog = loaded.resolve('prod');
    this.#tools = {
      root: loaded.root,
      tree: loaded.tree,
      pythonFolder: join(REPOSITORY_ROOT, 'python'),
      pythonOf,
      buildRequirements: async ({ lines }) => Buffer.from(lines.join('\n')),
    };
    if (options.isInvalid) {
      const { diagnostics } = aLoadedCatalog({ ...content, files: { ...content.files, 'broken.yaml': 'kind: [' } });
      this.invalid = { commit: this.commit, error: new InvalidCatalogError(diagnostics) };
    }
    this.#all.push(this);
  }

  /** A commit after this one, with those parts of the catalog replaced. Scripts that it does not name stay. */
  next(changes: CatalogOptions, options?: CommitOptions): MemoryRepository {
    const code = { ...this.#content.code, ...changes.code };
    return new MemoryRepository({ ...this.#content, ...changes, code }, this, options);
  }

  /** A commit that it has never heard of comes later. */
  readonly standingTo: Repository['standingTo'] = async (commit) => {
    const other = this.#find(commit);
    if (other && this.#history.includes(other)) return 'abreast';
    if (!other || other.#history.includes(this)) return 'behind';
    return this.#all.indexOf(this) < this.#all.indexOf(other) ? 'forked-earlier' : 'abreast';
  };

  readonly mainlineOf: Repository['mainlineOf'] = async (commit) => {
    const other = this.#find(commit);
    return other && other.#history.find(({ isOnBranch }) => !isOnBranch)?.commit;
  };

  readonly codeOf: Repository['codeOf'] = (job) => codeOf(this.catalog, job, this.#tools);

  readonly inspector: Repository['inspector'] = () => inspectorCode(this.#tools.pythonFolder);

  #find(commit: string): MemoryRepository | undefined {
    return this.#all.find((other) => other.commit === commit);
  }
}
