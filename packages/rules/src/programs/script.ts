import { resolve } from 'node:path';
import { isUploaded, type Job, type Place, type RepositoryReader, type SourceText } from '@runyard/catalog';

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;
/** Strings are matched too, so that a comment sign inside one is passed over. */
const PYTHON_TOKEN = new RegExp(String.raw`"""[^]*?"""|'''[^]*?'''|${STRING}|#.*`, 'g');
const SQL_TOKEN = new RegExp(String.raw`${STRING}|--.*|/\*[^]*?\*/`, 'g');

/** A job's Python or SQL, for rules that look for a few plain patterns in it. They keep quiet about the rest. */
export class Script {
  #code: string | undefined;

  constructor(
    readonly source: SourceText,
    readonly language: 'python' | 'sql',
  ) {}

  /** The text with its comments and docstrings blanked, so that offsets stay. */
  get code(): string {
    const { text } = this.source;
    return (this.#code ??= text.replace(this.language === 'sql' ? SQL_TOKEN : PYTHON_TOKEN, (token, at: number) =>
      /^[#/-]/.test(token) || isDocstring(text, token, at) ? token.replace(/[^\n]/g, ' ') : token,
    ));
  }

  /** The matches of a global pattern in the code. */
  find(pattern: RegExp): { place: Place; match: RegExpExecArray }[] {
    // Most scripts have no match, and then need no blanking.
    if (this.source.text.search(pattern) < 0) return [];
    return [...this.code.matchAll(pattern)].map((match) => ({ place: this.placeAt(match.index), match }));
  }

  placeAt(offset: number): Place {
    return { source: this.source, offset };
  }
}

const scripts = new WeakMap<Job, Script | undefined>();

/** A job's entry point or query, if it is text in the repository. */
export function scriptOf(job: Job, repository: RepositoryReader): Script | undefined {
  if (!scripts.has(job)) {
    const path = job.program.kind === 'spark' ? job.program.entryPoint : job.program.query;
    const isText = isUploaded(path) && !/\.jar$/i.test(path);
    const source = isText ? repository.readText(resolve(job.folder, path)) : undefined;
    scripts.set(job, source && new Script(source, /\.py$/i.test(path) ? 'python' : 'sql'));
  }
  return scripts.get(job);
}

/** A triple-quoted string that opens a file or a block. Any other may be a query. */
function isDocstring(text: string, token: string, at: number): boolean {
  if (!/^(?:"""|''')/.test(token)) return false;
  const before = text.slice(Math.max(0, at - 200), at).replace(/^#.*/gm, '');
  return /^\s*$|:\s*\n\s*$/.test(before);
}

/** A pattern for a property that is given a value, as in `.config("KEY", "VALUE")` and `SET KEY=VALUE`. */
export function settingIn(key: string, value: string): RegExp {
  return new RegExp(String.raw`${key.replaceAll('.', '\\.')}["']?\s*[,=:]\s*["']?${value}\b`, 'gi');
}
