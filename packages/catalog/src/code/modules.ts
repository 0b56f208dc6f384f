import { basename, dirname, join } from 'node:path';
import { decodeText } from '../yaml/decode.ts';
import { importsIn } from './python-imports.ts';
import type { SourceFile, SourceTree } from './source-tree.ts';

/** Files by their names in an archive. */
export type Bundle = Map<string, SourceFile>;

/** Finds the Python that a script needs. Each file is scanned once, however many scripts import it. */
export class ModuleFinder {
  readonly #tree: SourceTree;
  readonly #imports = new Map<string, string[]>();
  readonly #folders = new Map<string, Bundle>();

  constructor(tree: SourceTree) {
    this.#tree = tree;
  }

  /**
   * What `python script.py` would import from the script's own folder, directly or not. Other scripts there stay
   * out, so that changing one of them changes no other job.
   */
  siblingsOf(script: string): Bundle {
    const folder = dirname(script);
    const bundle: Bundle = new Map();
    const wanted = new Set(this.#importsOf(script));
    for (const dotted of wanted) {
      for (const [name, file] of this.#provide(folder, dotted.split('.'))) {
        if (bundle.has(name)) continue;
        bundle.set(name, file);
        if (name.endsWith('.py')) for (const next of this.#importsOf(file.path)) wanted.add(next);
      }
    }
    return bundle;
  }

  /** A folder for the Python path: a package goes under its own name, and any other folder's content at the top. */
  pythonFolder(folder: string): Bundle {
    return this.#below(folder, this.#isPackage(folder) ? `${basename(folder)}/` : '');
  }

  /** A package goes whole, since it may import its parts by computed names and read its data files. */
  #provide(folder: string, [top = '', next]: string[]): Bundle {
    const names = this.#tree.namesIn(folder);
    const path = join(folder, top);
    if (names.has(top) && this.#isPackage(path)) return this.#below(path, `${top}/`);
    if (names.has(`${top}.py`)) return new Map([[`${top}.py`, this.#tree.file(`${path}.py`)]]);
    // A folder without `__init__.py` may be a namespace package, or only data that shares a library's name.
    const inside = names.has(top) ? this.#tree.namesIn(path) : undefined;
    const isNamespace = next !== undefined && (inside?.has(`${next}.py`) === true || inside?.has(next) === true);
    return isNamespace ? this.#below(path, `${top}/`, '.py') : new Map<string, SourceFile>();
  }

  #isPackage(folder: string): boolean {
    return this.#tree.namesIn(folder).has('__init__.py');
  }

  #below(folder: string, prefix: string, ending = ''): Bundle {
    const key = [folder, prefix, ending].join('\0');
    let bundle = this.#folders.get(key);
    if (!bundle) {
      const names = this.#tree
        .filesBelow(folder)
        .filter((name) => name.endsWith(ending) && !this.#isDefinition(join(folder, name)));
      bundle = new Map(names.map((name) => [prefix + name, this.#tree.file(join(folder, name))]));
      this.#folders.set(key, bundle);
    }
    return bundle;
  }

  /** A definition that lies among code is not code: a new description would count as a change of the job. */
  #isDefinition(path: string): boolean {
    return /\.ya?ml$/i.test(path) && /^kind:\s*["']?(Job|Application|Catalog)\b/m.test(this.#textOf(path));
  }

  #importsOf(path: string): string[] {
    let names = this.#imports.get(path);
    if (!names) {
      names = importsIn(this.#textOf(path));
      this.#imports.set(path, names);
    }
    return names;
  }

  #textOf(path: string): string {
    return decodeText(this.#tree.open(path).bytes).text;
  }
}
