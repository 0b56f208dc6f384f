import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { codeOf, inspectorCode, type Catalog, type CodeTools, type Job, type JobCode } from '@runyard/catalog';
import { pythonOf } from '@runyard/emr';
import type { Repository } from '@runyard/reconciler';
import { aLoadedCatalog, type CatalogOptions } from '../builders/catalog.ts';
import { REPOSITORY_ROOT } from '../repository-root.ts';

/** One commit of a repository with a straight history, with its catalog in `prod`. */
export class MemoryRepository implements Repository {
  readonly commit: string;
  readonly catalog: Catalog;
  /** The commits up to and with this one. */
  readonly #history: readonly string[];
  readonly #content: CatalogOptions;
  readonly #tools: CodeTools;

  constructor(content: CatalogOptions = {}, ancestors: readonly string[] = []) {
    this.commit = createHash('sha1').update(`commit ${ancestors.length}`).digest('hex');
    this.#history = [...ancestors, this.commit];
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
  }

  /** The commit after this one, with those parts of the catalog replaced. Scripts that it does not name stay. */
  next(changes: CatalogOptions): MemoryRepository {
    const code = { ...this.#content.code, ...changes.code };
    return new MemoryRepository({ ...this.#content, ...changes, code }, this.#history);
  }

  /** The history is straight, so a commit that is not in it comes later. */
  async isBehind(commit: string): Promise<boolean> {
    return !this.#history.includes(commit);
  }

  codeOf(job: Job): Promise<JobCode> {
    return codeOf(this.catalog, job, this.#tools);
  }

  inspector(): ReturnType<Repository['inspector']> {
    return inspectorCode(this.#tools.pythonFolder);
  }
}
