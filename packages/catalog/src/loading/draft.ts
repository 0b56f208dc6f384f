import { shapes, validators } from '#validators';
import type { Findings } from '../diagnostics/findings.ts';
import { OPENING } from '../expressions/parse.ts';
import type { ApplicationDefinition } from '../schema/application.ts';
import type { CatalogDefinition } from '../schema/catalog.ts';
import type { JobDefinition } from '../schema/job.ts';
import type { Kind } from '../schema/shape.ts';
import { type MapNode, type Path, placeOf } from '../yaml/nodes.ts';
import { explainShapeError, pathOfError, type ShapeError } from './shape-errors.ts';
import { type Substitute, valueOf } from './values.ts';

interface Definitions {
  Catalog: CatalogDefinition;
  Application: ApplicationDefinition;
  Job: JobDefinition;
}

/** A text that still holds an expression once vars are filled in. */
export interface WrittenTemplate {
  path: Path;
  text: string;
}

/** With more than these, a document is hardly a definition at all, and checking it stops. */
const MOST_PROBLEMS = 200;

/** They take the place of required fields, so that the rest of a definition can still be checked. */
const STAND_INS: Record<Kind, Record<string, unknown>> = {
  Catalog: { name: 'unknown', version: 1 },
  Application: {},
  Job: { application: 'unknown', spark: { entryPoint: 'unknown://unknown' } },
};

/**
 * One definition in one environment, while it is checked. A field with an error is taken out and remembered as
 * damaged: what is left fits the schema, so later rules can run, and they keep quiet about what is gone.
 */
export class Draft<K extends Kind = Kind> {
  readonly templates: WrittenTemplate[] = [];
  readonly #damaged: Path[] = [];
  #value: Record<string, unknown> | undefined;

  constructor(
    readonly kind: K,
    /** With the defaults and the override merged in. */
    readonly node: MapNode,
    /** The same, without the defaults. */
    readonly own: MapNode,
    readonly folder: string,
  ) {}

  /** Nothing if too little of the definition is left. */
  get value(): Definitions[K] | undefined {
    return this.#value as Definitions[K] | undefined;
  }

  /** Takes the value and checks it against the schema. A `partial` definition may lack required fields. */
  check(substitute: Substitute, findings: Findings, options: { partial: boolean }): void {
    const value = valueOf(this.node, shapes[this.kind], (written, path) => {
      const text = substitute(written, path);
      if (text.includes(OPENING)) this.templates.push({ path: [...path], text });
      return text;
    }) as Record<string, unknown>;
    const validate = validators[this.kind];
    if (this.#damaged.length <= MOST_PROBLEMS) this.#value = value;
    const isValid = validate(value);
    if (!isValid) {
      const errors = (validate.errors ?? []).slice(0, MOST_PROBLEMS);
      this.#report(
        errors.flatMap((error) => explainShapeError(error, this, options) ?? []),
        findings,
      );
    }
    if (!isValid || this.#damaged.length > 0) this.repair();
  }

  #report(errors: ShapeError[], findings: Findings): void {
    const meant = errors.flatMap((error) => (error.meant ? [error.meant] : []));
    for (const { path, at, ...finding } of errors) {
      // A misspelt field is one problem, not also a missing one, and an unknown var is not also a bad spelling.
      const causes = finding.rule === 'missing-field' ? meant : this.#damaged;
      if (causes.some((cause) => startsWith(path, cause))) continue;
      // Through an anchor, one value can be wrong under several paths.
      findings.add({ ...finding, topic: String(path.at(-1)), place: placeOf(this.node, path, at) });
    }
    for (const path of meant) this.damage(path);
  }

  /** Marks a field, which the next `repair` takes out if it is there. */
  damage(path: Path): void {
    const inList = path.findIndex((key) => typeof key === 'number');
    // Taking one item out would renumber the others, and later reports would point at the wrong ones.
    const field = path.slice(0, inList < 0 ? path.length : inList);
    if (this.#damaged.length > MOST_PROBLEMS) this.#value = undefined;
    else this.#damaged.push(field);
  }

  /** Whether a field, or anything above or below it, was taken out. */
  isDamaged(path: Path): boolean {
    return this.#damaged.some((other) => startsWith(path, other) || startsWith(other, path));
  }

  /** Takes out the damaged fields, then whatever is invalid without them, until the rest fits the schema. */
  repair(): void {
    const value = this.#value;
    if (!value) return;
    const validate = validators[this.kind];
    for (let done = 0; ;) {
      for (; done < this.#damaged.length; done++) remove(value, this.#damaged[done] ?? []);
      for (const [field, standIn] of Object.entries(STAND_INS[this.kind])) {
        if (field in value || (field === 'spark' && 'hive' in value)) continue;
        value[field] = structuredClone(standIn);
        done = this.#damaged.push([field]);
      }
      if (validate(value)) return;
      const paths = (validate.errors ?? [])
        .map((error) => pathOfError(error, this.node))
        .filter((path) => path !== undefined);
      if (this.#damaged.length > MOST_PROBLEMS || paths.some((path) => path.length === 0)) {
        this.#value = undefined;
        return;
      }
      for (const path of paths) this.damage(path);
    }
  }
}

function startsWith(path: Path, start: Path): boolean {
  return start.length <= path.length && start.every((key, at) => path[at] === key);
}

function remove(root: Record<string, unknown>, path: Path): void {
  let parent: unknown = root;
  for (const key of path.slice(0, -1)) parent = (parent as Record<string, unknown> | undefined)?.[key];
  if (typeof parent === 'object' && parent !== null) Reflect.deleteProperty(parent, path.at(-1) ?? '');
}
