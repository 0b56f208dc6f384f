import {
  type Catalog,
  checkpointLocation,
  type CodeFile,
  codeLocation,
  expandForRun,
  type Input,
  isPinned,
  isUploaded,
  type Job,
  type JobCode,
  type Reference,
  takesAlias,
  type Template,
  withoutAlias,
} from '@runyard/catalog';
import { formatCount, type Instant, UserError } from '@runyard/core';

/** What only an attempt knows. */
export interface RunFacts {
  applicationId: string;
  attemptId: string;
  attemptNumber: number;
  runTime: Instant;
  commit: string;
  /** Stable across renames. It names a stream's checkpoint. */
  jobId: string;
  code: JobCode;
  /** The pinned locations of each catalog input. */
  inputs: Record<string, string[]>;
  /** Where each output is to be written. */
  outputs: Record<string, string>;
}

/** In all the lists of locations of one request. A job may name the same list any number of times. */
const MOST_CHARACTERS = 4_000_000;

/** A job as one attempt sees it: the values of its expressions, and where its code and data lie. */
export class AttemptScope {
  readonly catalog: Catalog;
  readonly job: Job;
  readonly facts: RunFacts;
  #characters = 0;

  constructor(catalog: Catalog, job: Job, facts: RunFacts) {
    this.catalog = catalog;
    this.job = job;
    this.facts = facts;
  }

  expand(template: Template): string {
    const { runTime, attemptNumber, commit } = this.facts;
    const lookUp = (reference: Reference): string | undefined => this.#lookUp(reference);
    return expandForRun(template, this.job, runTime, { attempt: attemptNumber, commit, lookUp });
  }

  expandValues(templates: Record<string, Template>): Record<string, string> {
    return Object.fromEntries(Object.entries(templates).map(([key, template]) => [key, this.expand(template)]));
  }

  /** Where the job run finds a file that the definition names. */
  locate(role: CodeFile['role'], declared: string): string {
    if (!isUploaded(declared)) return this.expand(declared);
    const file = this.facts.code.files.find((each) => each.role === role && each.declared === declared);
    if (!file) throw new Error(`The code of ${this.job.name} lacks ${declared}`);
    const alias = takesAlias(role) ? declared.slice(withoutAlias(declared).length) : '';
    return codeLocation(this.catalog.environment, file.key) + alias;
  }

  /** Where the job run finds a file that Runyard adds, if it added one. */
  added(role: 'sqlRunner' | 'modules' | 'requirements'): string | undefined {
    const file = this.facts.code.files.find((each) => each.role === role);
    return file && codeLocation(this.catalog.environment, file.key);
  }

  locationsOf(input: Input): string[] | undefined {
    if (!isPinned(input)) return input.location === undefined ? undefined : [this.expand(input.location)];
    const locations = this.facts.inputs[input.name];
    for (const { length } of locations ?? []) this.#characters += length + 1;
    if (this.#characters <= MOST_CHARACTERS) return locations;
    throw new UserError(
      `The request's locations take more than the limit of ${formatCount(MOST_CHARACTERS)} characters.`,
      {
        hint: 'Name each input once, or shorten its span.',
      },
    );
  }

  #lookUp(reference: Reference): string | undefined {
    const { environment } = this.catalog;
    switch (reference.kind) {
      case 'environment':
        return environment.name;
      case 'var':
        return Object.hasOwn(environment.vars, reference.name) ? environment.vars[reference.name] : undefined;
      case 'checkpoint':
        return this.job.mode === 'streaming' ? checkpointLocation(environment, this.facts.jobId) : undefined;
      case 'input':
        return this.#inputValue(reference);
      case 'output':
        return this.#outputValue(reference);
      case 'run':
      case 'attempt':
      case 'commit':
      case 'braces':
        return undefined;
    }
  }

  #inputValue({ name, field }: Extract<Reference, { kind: 'input' }>): string | undefined {
    const input = this.job.inputs.find((each) => each.name === name);
    if (!input || field === 'table') return input?.table;
    const locations = this.locationsOf(input);
    if (field === 'location' && locations && locations.length !== 1) {
      throw new UserError(
        `The input "${name}" of ${this.job.name} lies in ${locations.length} locations, not in one.`,
        {
          hint: `Pass inputs.${name}.locations, which joins them with commas, or run its producer again so that one attempt holds it all.`,
        },
      );
    }
    return locations?.join(',');
  }

  #outputValue({ name, field }: Extract<Reference, { kind: 'output' }>): string | undefined {
    const { environment } = this.catalog;
    const location = Object.hasOwn(this.facts.outputs, name) ? this.facts.outputs[name] : undefined;
    if (location === undefined || field === 'location') return location;
    // On disk the warehouse's folder stands for the bucket, so that "<bucket>/<prefix>" is the location there too.
    const [root, bucket] = /^\w+:\/\/([^/]+)\//.exec(location) ?? [
      environment.warehouse,
      environment.warehouse.slice(0, -1),
    ];
    return field === 'bucket' ? bucket : location.slice(root.length);
  }
}
