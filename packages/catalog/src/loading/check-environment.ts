import type { Application } from '../model/application.ts';
import type { Catalog, Environment, Source } from '../model/catalog.ts';
import type { Job } from '../model/job.ts';
import { resolveApplication } from '../resolving/application.ts';
import { resolveEnvironment } from '../resolving/environment.ts';
import { resolveJobs } from '../resolving/jobs.ts';
import { type MapNode, textAt } from '../yaml/nodes.ts';
import type { SourceText } from '../yaml/source.ts';
import type { Loading } from './check-catalog.ts';
import type { Document } from './documents.ts';
import { Draft } from './draft.ts';
import { forEnvironment, withDefaults } from './merge.ts';
import { RuleRunner, rulesFor } from './rule-runner.ts';
import { substituteFor } from './substitute.ts';

interface Written {
  catalog: Draft<'Catalog'>;
  defaults: MapNode | undefined;
  definitions: Document[];
  unread: SourceText[];
}

/** Takes every definition through its stages for one environment: merge, schema, rules as written, resolve, rules. */
export function checkEnvironment(name: string, written: Written, loading: Loading): Catalog | undefined {
  const head = written.catalog.value;
  if (!head) return undefined;
  const environment = resolveEnvironment(name, head, { catalog: loading.folder, definition: written.catalog.folder });
  const drafts = enabledDrafts(environment, written, loading);
  const applicable = rulesFor(loading.rules, name, Object.keys(head.environments ?? {}));
  const rules = new RuleRunner(applicable, { ...loading, environment, drafts, unread: written.unread });
  for (const draft of [written.catalog, ...drafts]) rules.checkWritten(draft);
  // A field or a job that went missing in silence would be deployed, or pruned, as if that were meant (P6).
  if (
    !loading.findings.hasErrors &&
    [written.catalog, ...drafts].some((draft) => !draft.value || draft.isDamaged([]))
  ) {
    throw new Error('Part of a definition was taken out, and no error says so');
  }

  const applications = new Map<Application, Draft<'Application'>>();
  const definedJobs = [];
  for (const draft of drafts) {
    if (!draft.value) continue;
    if (draft.kind === 'Job')
      definedJobs.push({ definition: draft.value, folder: draft.folder, source: sourceOf(draft), draft });
    else applications.set(resolveApplication(draft.value, sourceOf(draft)), draft);
  }
  const jobs = new Map<Job, Draft<'Job'>>(
    resolveJobs(definedJobs, environment).map(([job, { draft }]) => [job, draft]),
  );

  const catalog: Catalog = {
    name: head.name,
    ...(head.renamedFrom !== undefined && { renamedFrom: head.renamedFrom }),
    environment,
    applications: byName(applications.keys()),
    jobs: byName(jobs.keys()),
  };
  rules.checkResolved(catalog, { catalog: written.catalog, applications, jobs });
  return catalog;
}

function enabledDrafts(
  environment: Environment,
  { catalog, defaults, definitions }: Written,
  { findings }: Loading,
): (Draft<'Job'> | Draft<'Application'>)[] {
  const shared = defaults && forEnvironment(defaults, environment.name);
  // With `defaults` misspelt, every job would seem to lack what they hold.
  const partial = catalog.isDamaged(['defaults']);
  return definitions.flatMap(({ kind, node, folder }) => {
    const own = forEnvironment(node, environment.name);
    const draft =
      kind === 'Job'
        ? new Draft('Job', shared ? withDefaults(own, shared) : own, own, folder)
        : new Draft('Application', own, own, folder);
    if (textAt(draft.node, ['enabled'])?.toLowerCase() === 'false') {
      draft.check((text) => text, findings, { partial: true });
      return [];
    }
    draft.check(substituteFor(draft, environment, catalog, findings), findings, { partial });
    return [draft];
  });
}

function sourceOf({ own: { source, offset } }: Draft): Source {
  return { file: source.file, line: source.positionOf(offset).line };
}

function byName<Named extends { name: string }>(all: Iterable<Named>): Map<string, Named> {
  const named = new Map<string, Named>();
  for (const one of all) if (!named.has(one.name)) named.set(one.name, one);
  return named;
}
