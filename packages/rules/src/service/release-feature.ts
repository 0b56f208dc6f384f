import type {
  Application,
  Classification,
  Job,
  MonitoringConfiguration,
  Path,
  Rule,
  RuleContext,
} from '@runyard/catalog';
import { type Feature, FEATURES, releaseOf, SPARK_KEY, supports } from '@runyard/emr';
import { APPLICATION_CLASSIFICATIONS, isTrue, JOB_CLASSIFICATIONS, propertiesIn } from '../properties.ts';

const NAMES = {
  arm64: 'ARM64',
  customImage: 'a custom image',
  java17: 'Java 17',
  log4j2: 'a log4j2 classification',
  prometheus: 'Prometheus monitoring',
  queueing: 'queueing',
  retries: 'a retry policy',
  serverlessStorage: 'serverless storage',
  shuffleOptimizedDisk: 'a shuffle-optimized disk',
  streaming: 'streaming',
} satisfies Partial<Record<Feature, string>>;

type Use = [feature: keyof typeof NAMES, path: Path];

export const releaseFeature: Rule = {
  name: 'release-feature',
  severity: 'error',
  description:
    "A setting needs a later release than the application's: log4j2 classifications 6.8, ARM64 and custom images " +
    '6.9, Java 17 6.11, queueing 7.0, retries, streaming, shuffle-optimized disks and Prometheus 7.1, and serverless ' +
    'storage 7.12. The `emr-spark-8` releases have no Hive.',
  failing: { application: 'releaseLabel: emr-7.2.0', job: 'spark: { storage: serverless }' },
  passing: { application: 'releaseLabel: emr-7.12.0', job: 'spark: { storage: serverless }' },
  application(application, { report }) {
    const { type, releaseLabel } = application.settings;
    if (type === 'HIVE' && releaseLabel.startsWith('emr-spark-') && !releaseOf(releaseLabel).hive) {
      report(['releaseLabel'], `${releaseLabel} has no Hive. Use a release of the emr-7 line.`);
    }
    if (isOld(application)) check(application, usesOfApplication(application), report);
  },
  job(job, { application, report }) {
    if (application && isOld(application)) check(application, usesOfJob(job), report);
  },
};

/** Serverless storage is the youngest of these features. */
function isOld({ settings }: Application): boolean {
  return supports(settings.releaseLabel, 'serverlessStorage') === false;
}

function check(
  { name, settings: { releaseLabel } }: Application,
  uses: Iterable<Use>,
  report: RuleContext['report'],
): void {
  for (const [feature, path] of uses) {
    if (supports(releaseLabel, feature)) continue;
    report(
      path,
      `${NAMES[feature]} needs ${FEATURES[feature]} or later, and "${name}" runs ${releaseLabel}. Raise its releaseLabel, or remove this.`,
      // The first release with custom images is not certain.
      feature === 'customImage' ? { severity: 'warning' } : {},
    );
  }
}

function* usesOfApplication(application: Application): Generator<Use> {
  const { settings } = application;
  if (settings.architecture === 'ARM64') yield ['arm64', ['architecture']];
  if (Object.keys(settings.schedulerConfiguration ?? {}).length > 0) yield ['queueing', ['schedulerConfiguration']];
  for (const field of ['imageConfiguration', 'workerTypeSpecifications']) {
    if (settings[field]) yield ['customImage', [field]];
  }
  for (const [type, { workerConfiguration }] of Object.entries(settings.initialCapacity ?? {})) {
    if (workerConfiguration?.diskType !== 'SHUFFLE_OPTIMIZED') continue;
    yield ['shuffleOptimizedDisk', ['initialCapacity', type, 'workerConfiguration', 'diskType']];
  }
  yield* usesOfMonitoring(settings.monitoringConfiguration, []);
  yield* usesOfSettings(application, settings.runtimeConfiguration, APPLICATION_CLASSIFICATIONS);
}

function* usesOfJob(job: Job): Generator<Use> {
  const { mode, retryPolicy, program, configurationOverrides } = job;
  if (mode === 'streaming') yield ['streaming', ['mode']];
  else if (retryPolicy && job.outputs.length === 0) yield ['retries', ['retryPolicy']];
  if (program.kind === 'spark') {
    if (program.storage === 'serverless') yield ['serverlessStorage', ['spark', 'storage']];
    if (program.storage === 'shuffleOptimized') yield ['shuffleOptimizedDisk', ['spark', 'storage']];
    if (isJava17(program.env.JAVA_HOME)) yield ['java17', ['spark', 'env', 'JAVA_HOME']];
  }
  yield* usesOfMonitoring(configurationOverrides?.monitoringConfiguration, ['configurationOverrides']);
  yield* usesOfSettings(job, configurationOverrides?.applicationConfiguration, JOB_CLASSIFICATIONS);
}

function* usesOfMonitoring(monitoring: MonitoringConfiguration | undefined, path: Path): Generator<Use> {
  const field = 'prometheusMonitoringConfiguration';
  if (monitoring?.[field]) yield ['prometheus', [...path, 'monitoringConfiguration', field]];
}

function* usesOfSettings(
  definition: Job | Application,
  list: Classification[] | undefined,
  listPath: Path,
): Generator<Use> {
  for (const [index, { classification }] of (list ?? []).entries()) {
    if (classification.endsWith('-log4j2')) yield ['log4j2', [...listPath, index, 'classification']];
  }
  for (const { key, value, path } of propertiesIn(definition)) {
    if (key === SPARK_KEY.serverlessStorage && isTrue(value)) yield ['serverlessStorage', path];
    if (key.endsWith('.disk.type') && /shuffle/i.test(value)) yield ['shuffleOptimizedDisk', path];
    if (key.endsWith('Env.JAVA_HOME') && isJava17(value)) yield ['java17', path];
  }
}

function isJava17(javaHome: string | undefined): boolean {
  return javaHome?.includes('java-17') === true;
}
