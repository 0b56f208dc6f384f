import type { Instant } from '@runyard/core';
import type { Severity } from '../diagnostics/diagnostic.ts';
import type { Application } from '../model/application.ts';
import type { Catalog, Environment } from '../model/catalog.ts';
import type { Job } from '../model/job.ts';
import type { RepositoryReader } from '../repository/reader.ts';
import type { ApplicationDefinition } from '../schema/application.ts';
import type { CatalogDefinition } from '../schema/catalog.ts';
import type { JobDefinition } from '../schema/job.ts';
import type { MapNode, Path } from '../yaml/nodes.ts';
import type { Place } from '../yaml/source.ts';
import type { WrittenTemplate } from './draft.ts';

/** One kind of problem. Each check runs once for each environment. A rule without checks is raised by the loader. */
export interface Rule {
  name: string;
  severity: Severity;
  /** It matters only on AWS: it skips `local` or, in a catalog that has no other environment, gives hints. */
  awsOnly?: true;
  /** For the reference, in Markdown: what it finds, and why that matters. */
  description: string;
  failing: Example;
  passing: Example;

  job?(job: Job, context: JobContext): void;
  application?(application: Application, context: ResolvedContext<ApplicationDefinition>): void;
  /** Reports at paths in the Catalog's definition, such as `['environments', name, 'state']`, or through `about`. */
  catalog?(catalog: Catalog, context: ResolvedContext<CatalogDefinition>): void;
  /**
   * Runs before resolving, on any definition that fits its schema. A field that it reports an error at is taken out,
   * so that resolving and the other checks never meet, say, a cron text that does not parse.
   */
  written?(definition: JobDefinition | ApplicationDefinition | CatalogDefinition, context: RuleContext): void;
  /** Runs once on each definition as it stands in its file, unmerged and whatever else is wrong with it. */
  document?(node: MapNode, context: { reportAt: RuleContext['reportAt']; rules: readonly Rule[] }): void;
}

/** YAML that is merged over a small valid catalog: see testkit's `loadExample`. */
export interface Example {
  job?: string;
  application?: string;
  catalog?: string;
  /** Further files, by their path from the catalog's folder. */
  files?: Record<string, string | Uint8Array>;
}

export interface ReportOptions {
  /** In place of the rule's own. */
  severity?: Severity;
  /** Points at the field's key, not at its value. */
  at?: 'key';
  /** Keeps the line out of every diagnostic. */
  secret?: boolean;
}

export interface RuleContext {
  environment: Environment;
  repository: RepositoryReader;
  /** The definition's folder, as an absolute path. */
  folder: string;
  /** Only for advice. An error that depended on it could stop a catalog that nobody has touched. */
  now: Instant;
  /** The definition's texts that have expressions. */
  templates: readonly WrittenTemplate[];
  /**
   * Reports at a YAML field, wherever it was written: in the definition, an anchor, the defaults or an override.
   * For a field that is not there, it points at the nearest one above, and for `[]` at the definition's name.
   */
  report: (path: Path, message: string, options?: ReportOptions) => void;
  /** Reports at a place in another file, such as a script from `repository.readText`. */
  reportAt: (place: Place, message: string, options?: ReportOptions) => void;
  /** Whether a field comes from the catalog's defaults. */
  isInherited: (path: Path) => boolean;
  /** Whether a field was taken out for an error in or around it. `report` is silent there by itself. */
  isDamaged: (path: Path) => boolean;
  /** Whether a name occurs in a definition that could not be read in full, and so may well be defined. */
  mayBeDefined: (name: string) => boolean;
  /** For candidates that grow with the catalog. It stops answering after a while, or checking would be quadratic. */
  didYouMean: (name: string, candidates: Iterable<string>) => string;
}

export interface ResolvedContext<Definition> extends RuleContext {
  catalog: Catalog;
  /** The definition once merged, in the shape of its YAML. */
  written: Definition;
  /** All that is defined, even a second definition of one name, which `catalog` leaves out. */
  defined: { jobs: Job[]; applications: Application[] };
  /** The context of another definition, to report there. */
  about: (other: Job | Application) => RuleContext;
}

export interface JobContext extends ResolvedContext<JobDefinition> {
  /** Left out when the job names an unknown or broken one, which is reported already. */
  application: Application | undefined;
}
