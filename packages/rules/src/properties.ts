// A Spark property can be written in four places. These find the one that counts, so that a diagnostic points there.
import type {
  Application,
  Classification,
  Job,
  JobContext,
  Path,
  ReportOptions,
  Rule,
  RuleContext,
  SparkProgram,
} from '@runyard/catalog';
import { inheritedConf, SPARK_DEFAULTS, SPARK_KEY, WORKER_FIELDS, workerKey } from '@runyard/emr';

export interface Property {
  key: string;
  value: string;
  path: Path;
}

/** Where the value that a job runs with was written. */
export interface PropertyOrigin {
  value: string;
  /** Whether it is in the job's own definition, not in the defaults or the application. */
  isOwn: boolean;
  report: (message: string, options?: ReportOptions) => void;
}

export const JOB_CLASSIFICATIONS = ['configurationOverrides', 'applicationConfiguration'];
export const APPLICATION_CLASSIFICATIONS = ['runtimeConfiguration'];

const written = new WeakMap<Job | Application, Property[]>();

/** The Spark properties that a definition spells out, strongest first. */
export function propertiesIn(definition: Job | Application): Property[] {
  let properties = written.get(definition);
  if (!properties) {
    properties =
      'settings' in definition
        ? sparkDefaultsIn(definition.settings.runtimeConfiguration, APPLICATION_CLASSIFICATIONS)
        : [
            ...entriesAt(definition.program.kind === 'spark' ? definition.program.conf : {}, ['spark', 'conf']),
            ...sparkDefaultsIn(definition.configurationOverrides?.applicationConfiguration, JOB_CLASSIFICATIONS),
          ];
    written.set(definition, properties);
  }
  return properties;
}

/** The checks of a rule that judges each property by itself, in jobs and applications alike. */
export function eachProperty(
  check: (property: Property, context: RuleContext) => void,
): Required<Pick<Rule, 'job' | 'application'>> {
  const run = (definition: Job | Application, context: RuleContext): void => {
    for (const property of propertiesIn(definition)) check(property, context);
  };
  return { job: run, application: run };
}

/** The checks of a rule that judges each list of classifications. */
export function eachClassificationList(
  check: (list: Classification[], path: Path, context: RuleContext) => void,
): Required<Pick<Rule, 'job' | 'application'>> {
  return {
    job({ configurationOverrides }, context) {
      const list = configurationOverrides?.applicationConfiguration;
      if (list) check(list, JOB_CLASSIFICATIONS, context);
    },
    application({ settings }, context) {
      if (settings.runtimeConfiguration) check(settings.runtimeConfiguration, APPLICATION_CLASSIFICATIONS, context);
    },
  };
}

export function originOf(job: Job, context: JobContext, key: string): PropertyOrigin | undefined {
  if (job.program.kind !== 'spark') return undefined;
  const spelled = propertiesIn(job).find((property) => property.key === key);
  const own = spelled?.path[0] === 'spark' ? spelled : (fieldFor(job.program, key) ?? spelled);
  if (own) return originAt(own, context, !context.isInherited(own.path));

  const { application, catalog } = context;
  const shared = application && propertiesIn(application).find((property) => property.key === key);
  return shared && key in inheritedConf(catalog, job) ? originAt(shared, context.about(application), false) : undefined;
}

/** Of several properties that go wrong together, the first that the job sets itself, or else the first that is set. */
export function nearestOrigin(job: Job, context: JobContext, keys: string[]): PropertyOrigin | undefined {
  const origins = keys.flatMap((key) => originOf(job, context, key) ?? []);
  return origins.find(({ isOwn }) => isOwn) ?? origins[0];
}

export function isTrue(value: string | undefined): boolean {
  return value?.trim().toLowerCase() === 'true';
}

export function isFalse(value: string | undefined): boolean {
  return value?.trim().toLowerCase() === 'false';
}

const WORKER_FIELD_BY_KEY = new Map(
  (['driver', 'executor'] as const).flatMap((role) =>
    WORKER_FIELDS.map((field) => [workerKey(role, field), [role, field] as const]),
  ),
);

/** The field of `spark` that stands for a property, if it is set. */
export function fieldFor(program: SparkProgram, key: string): Property | undefined {
  const { storage } = program;
  if (storage && key === SPARK_KEY.serverlessStorage) {
    return { key, value: String(storage === 'serverless'), path: ['spark', 'storage'] };
  }
  if (storage && storage !== 'serverless' && key === workerKey('executor', 'disk.type')) {
    return { key, value: storage === 'standard' ? storage : 'shuffle_optimized', path: ['spark', 'storage'] };
  }
  const field = WORKER_FIELD_BY_KEY.get(key);
  const value = field && program[field[0]][field[1]];
  return field && value !== undefined ? { key, value: String(value), path: ['spark', ...field] } : undefined;
}

function originAt({ value, path }: Property, context: RuleContext, isOwn: boolean): PropertyOrigin {
  return {
    value,
    isOwn,
    report: (message, options) => {
      context.report(path, message, options);
    },
  };
}

function sparkDefaultsIn(list: Classification[] | undefined, path: Path): Property[] {
  return (list ?? []).flatMap(({ classification, properties = {} }, index) =>
    classification === SPARK_DEFAULTS ? entriesAt(properties, [...path, index, 'properties']) : [],
  );
}

function entriesAt(properties: Record<string, string>, path: Path): Property[] {
  return Object.entries(properties).map(([key, value]) => ({ key, value, path: [...path, key] }));
}
