import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import type { CodeFile, Job, JobCode } from '@runyard/catalog';
import type { Repository } from '@runyard/reconciler';

/** As in a real checkout, these are no part of what a job does. */
const INCIDENTAL = ['name', 'renamedFrom', 'source', 'folder', 'suspend', 'description', 'owner'];

/** One commit of a repository with a straight history. Each job's code is a single script. */
export class MemoryRepository implements Repository {
  readonly commit: string;
  /** The commits up to and with this one. */
  readonly #history: readonly string[];
  /** The scripts that were edited, by job. */
  readonly #scripts: Readonly<Record<string, string>>;
  readonly #code = new WeakMap<Job, JobCode>();

  constructor(ancestors: readonly string[] = [], scripts: Readonly<Record<string, string>> = {}) {
    this.commit = hashOf(`commit ${ancestors.length}`);
    this.#history = [...ancestors, this.commit];
    this.#scripts = scripts;
  }

  /** The commit after this one, with those jobs' scripts rewritten. */
  next(scripts: Record<string, string> = {}): MemoryRepository {
    return new MemoryRepository(this.#history, { ...this.#scripts, ...scripts });
  }

  /** The history is straight, so a commit that is not in it comes later. */
  async isBehind(commit: string): Promise<boolean> {
    return !this.#history.includes(commit);
  }

  async codeOf(job: Job): Promise<JobCode> {
    let code = this.#code.get(job);
    if (code === undefined) {
      const declared = job.program.kind === 'spark' ? job.program.entryPoint : job.program.query;
      const firstName = job.renamedFrom ?? job.name;
      const script = this.#scripts[job.name] ?? this.#scripts[firstName] ?? `print("${firstName}")\n`;
      const definition = JSON.stringify(job, function (this: object, key, value: unknown) {
        return (this === job ? INCIDENTAL.includes(key) : key === 'producer') ? undefined : value;
      });
      code = {
        files: [{ role: 'entryPoint', declared, ...codeFile(basename(declared), script) }],
        fingerprint: hashOf(definition + script),
      };
      this.#code.set(job, code);
    }
    return code;
  }

  async inspector(): Promise<Pick<CodeFile, 'key' | 'read'>> {
    return codeFile('inspect_output.py', 'print("inspecting")\n');
  }
}

function codeFile(name: string, text: string): Pick<CodeFile, 'key' | 'read'> {
  return { key: `${hashOf(text).slice(0, 16)}/${name}`, read: () => Promise.resolve(new TextEncoder().encode(text)) };
}

function hashOf(text: string): string {
  return createHash('sha1').update(text).digest('hex');
}
