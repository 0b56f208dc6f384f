import type { Instant } from '@runyard/core';
import type { Findings } from '../diagnostics/findings.ts';
import { didYouMean } from '../diagnostics/wording.ts';
import type { Application } from '../model/application.ts';
import type { Catalog, Environment } from '../model/catalog.ts';
import type { Job } from '../model/job.ts';
import type { RepositoryReader } from '../repository/reader.ts';
import { type MapNode, nodeAt, type Path, placeOf } from '../yaml/nodes.ts';
import type { SourceText } from '../yaml/source.ts';
import type { Draft } from './draft.ts';
import type { Rule, RuleContext } from './rule.ts';

interface Scope {
  environment: Environment;
  repository: RepositoryReader;
  findings: Findings;
  now: Instant;
  drafts: Draft[];
  unread: SourceText[];
}

type CheckName = 'written' | 'catalog' | 'application' | 'job';

/** Rules come in many shapes, which makes looking up a check on each of them slow. */
interface Check<Name extends CheckName> {
  rule: Rule;
  check: NonNullable<Rule[Name]>;
}

const MOST_SUGGESTIONS = 100;

/** The rules for one of a catalog's environments. What matters only on AWS never holds up a catalog that has none. */
export function rulesFor(rules: readonly Rule[], environment: string, environments: string[]): readonly Rule[] {
  if (environment !== 'local') return rules;
  return environments.some((name) => name !== 'local')
    ? rules.filter(({ awsOnly }) => !awsOnly)
    : rules.map((rule) => (rule.awsOnly ? { ...rule, severity: 'hint' } : rule));
}

export function checkDocument(node: MapNode, rules: readonly Rule[], findings: Findings): void {
  for (const rule of rules) rule.document?.(node, { rules, reportAt: reporterFor(rule, findings) });
}

function reporterFor({ name, severity }: Rule, findings: Findings): RuleContext['reportAt'] {
  return (place, message, options) => {
    findings.add({ place, rule: name, message, severity: options?.severity ?? severity, secret: options?.secret });
  };
}

/** Runs rules over the definitions of one environment, and turns their reports into findings. */
export class RuleRunner {
  #running: Rule | undefined;
  #suggestions = 0;
  #doubtfulNames: Set<string> | undefined;

  /** The rules that have each check, since most have only one and this runs for thousands of jobs. */
  readonly #checks: { [Name in CheckName]: Check<Name>[] };

  constructor(
    rules: readonly Rule[],
    private readonly scope: Scope,
  ) {
    const having = <Name extends CheckName>(name: Name): Check<Name>[] =>
      rules.flatMap((rule) => {
        const check = rule[name];
        return check ? [{ rule, check }] : [];
      });
    this.#checks = {
      written: having('written'),
      catalog: having('catalog'),
      application: having('application'),
      job: having('job'),
    };
  }

  checkWritten(draft: Draft): void {
    const definition = draft.value;
    if (!definition) return;
    const faulty: Path[] = [];
    const context = this.#contextOf(draft, faulty);
    this.#run(this.#checks.written, definition, context);
    for (const path of faulty) draft.damage(path);
    if (faulty.length > 0) draft.repair();
  }

  checkResolved(
    catalog: Catalog,
    drafts: {
      catalog: Draft<'Catalog'>;
      applications: Map<Application, Draft<'Application'>>;
      jobs: Map<Job, Draft<'Job'>>;
    },
  ): void {
    const about = (other: Job | Application): RuleContext => {
      const draft = 'settings' in other ? drafts.applications.get(other) : drafts.jobs.get(other);
      if (!draft) throw new Error(`"${other.name}" is not of this catalog`);
      return this.#contextOf(draft);
    };

    const defined = { jobs: [...drafts.jobs.keys()], applications: [...drafts.applications.keys()] };
    if (drafts.catalog.value) {
      const context = Object.assign(this.#contextOf(drafts.catalog), {
        catalog,
        defined,
        about,
        written: drafts.catalog.value,
      });
      this.#run(this.#checks.catalog, catalog, context);
    }
    for (const [application, draft] of drafts.applications) {
      if (!draft.value) continue;
      const context = Object.assign(this.#contextOf(draft), { catalog, defined, about, written: draft.value });
      this.#run(this.#checks.application, application, context);
    }
    for (const [job, draft] of drafts.jobs) {
      if (!draft.value) continue;
      const application = draft.isDamaged(['application']) ? undefined : catalog.applications.get(job.application);
      const context = Object.assign(this.#contextOf(draft), {
        catalog,
        defined,
        about,
        written: draft.value,
        application,
      });
      this.#run(this.#checks.job, job, context);
    }
  }

  #run<Subject, Context>(
    checks: { rule: Rule; check: (subject: Subject, context: Context) => void }[],
    subject: Subject,
    context: Context,
  ): void {
    checks.forEach(({ rule, check }) => {
      this.#running = rule;
      check(subject, context);
    });
  }

  /** `faulty` collects the paths of errors. */
  #contextOf(draft: Draft, faulty?: Path[]): RuleContext {
    const { environment, repository, findings, now } = this.scope;
    const reportAt: RuleContext['reportAt'] = (place, message, options) => {
      if (!this.#running) throw new Error('A report came from outside a rule');
      reporterFor(this.#running, findings)(place, message, options);
    };
    return {
      environment,
      repository,
      now,
      folder: draft.folder,
      templates: draft.templates,
      reportAt,
      report: (path, message, options) => {
        // A worker's cores say little once its memory is gone, so its fields keep quiet together.
        const isWorker = path[0] === 'spark' && (path[1] === 'driver' || path[1] === 'executor');
        if (!options?.secret && draft.isDamaged(isWorker ? path.slice(0, 2) : path)) return;
        reportAt(placeOf(draft.node, path, options?.at), message, options);
        if ((options?.severity ?? this.#running?.severity) === 'error') faulty?.push(path);
      },
      isInherited: (path) => nodeAt(draft.node, path) !== undefined && nodeAt(draft.own, path) === undefined,
      isDamaged: (path) => draft.isDamaged(path),
      didYouMean: (name, candidates) => (this.#suggestions++ < MOST_SUGGESTIONS ? didYouMean(name, candidates) : ''),
      mayBeDefined: (name) => (this.#doubtfulNames ??= this.#findDoubtfulNames()).has(name.toLowerCase()),
    };
  }

  #findDoubtfulNames(): Set<string> {
    const { drafts, unread } = this.scope;
    const broken = drafts.filter((draft) => !draft.value || draft.isDamaged(['outputs']));
    const names = new Set<string>();
    for (const { text } of new Set([...unread, ...broken.map((draft) => draft.own.source)])) {
      for (const [, name = ''] of text.matchAll(/\b(?:name|table)["']?:\s*["']?([\w.-]+)/g))
        names.add(name.toLowerCase());
    }
    return names;
  }
}
