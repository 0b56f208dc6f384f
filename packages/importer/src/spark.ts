import { isUploaded, SQL_CLI_CLASS } from '@runyard/catalog';
import {
  ENV_PREFIX,
  GLUE_METASTORE,
  parseSparkParameters,
  type Role,
  SPARK_KEY,
  WORKER_FIELDS,
  workerKey,
} from '@runyard/emr';
import { type Fields, present, type Remarks } from './outcome.ts';
import type { RequestReader } from './request-reader.ts';
import { refuseRelative, refuseWords } from './wording.ts';

/** The settings that have not found a field of their own yet. */
type Settings = Map<string, string>;

/** The spellings that a worker's fields take. Any other stays in `conf`, exactly as it was. */
const WORKER_SPELLINGS = {
  cores: /^[1-9]\d*$/,
  memory: /^[1-9]\d*[mgt]b?$/i,
  memoryOverhead: /^[1-9]\d*[mgt]b?$/i,
  disk: /^[1-9]\d*gb?$/i,
};

/** The `spark` block for a `sparkSubmit`. */
export function sparkDefinition(submit: RequestReader, remarks: Remarks): Fields {
  const entryPoint = submit.text('entryPoint') ?? '';
  const args = submit.texts('entryPointArguments');
  const text = submit.text('sparkSubmitParameters');
  submit.finish();
  const { class: mainClass, conf, unknown } = parseSparkParameters(text);

  refuseRelative('entryPoint', entryPoint, remarks);
  const isSql = /\.sql$/i.test(entryPoint);
  const runsSqlFile = isSql && mainClass === SQL_CLI_CLASS && unknown.at(-1) === '-f' && /\s-f\s*$/.test(text ?? '');
  if (isSql && !runsSqlFile) {
    remarks.refusals.push(
      `"entryPoint" is a .sql file, which Spark runs only with --class ${SQL_CLI_CLASS} and a final -f.`,
    );
  }
  refuseWords('sparkSubmitParameters', runsSqlFile ? unknown.slice(0, -1) : unknown, remarks);

  const settings: Settings = new Map(Object.entries(conf));
  return present({
    entryPoint,
    class: mainClass,
    args,
    driver: takeWorker(settings, 'driver'),
    executor: takeWorker(settings, 'executor'),
    storage: takeIf(settings, SPARK_KEY.serverlessStorage, (value) => value === 'true') && 'serverless',
    metastore: takeIf(settings, SPARK_KEY.metastore, (value) => value === GLUE_METASTORE) && 'glue',
    jars: takePaths(settings, SPARK_KEY.jars),
    pyFiles: takePaths(settings, SPARK_KEY.pyFiles),
    files: takePaths(settings, SPARK_KEY.files),
    archives: takePaths(settings, SPARK_KEY.archives),
    packages: takeIf(settings, SPARK_KEY.packages, (value) => /^[^\s,]+(,[^\s,]+)*$/.test(value))?.split(','),
    env: takeEnvironment(settings),
    conf: Object.fromEntries(settings),
  });
}

function takeIf(settings: Settings, key: string, fits: (value: string) => boolean): string | undefined {
  const value = settings.get(key);
  if (value === undefined || !fits(value)) return undefined;
  settings.delete(key);
  return value;
}

function takeWorker(settings: Settings, role: Role): Fields {
  const taken = WORKER_FIELDS.map((field): [string, unknown] => {
    const value = takeIf(settings, workerKey(role, field), (text) => WORKER_SPELLINGS[field].test(text));
    return [field, value && (field === 'cores' ? Number(value) : value.toLowerCase().replace(/b$/, ''))];
  });
  return present(Object.fromEntries(taken));
}

/** A relative path stays in `conf`: in a field it would be looked for in the repository. */
function takePaths(settings: Settings, key: string): string[] | undefined {
  return takeIf(settings, key, (value) => !value.split(',').some(isUploaded))?.split(',');
}

/** `env` reaches the driver and the executors, so it takes only the variables that both have. */
function takeEnvironment(settings: Settings): Fields {
  const env: Fields = {};
  for (const [key, value] of [...settings]) {
    const name = key.slice(ENV_PREFIX.driver.length);
    if (!key.startsWith(ENV_PREFIX.driver) || !/^[A-Za-z]\w*$/.test(name)) continue;
    if (takeIf(settings, ENV_PREFIX.executor + name, (other) => other === value) === undefined) continue;
    settings.delete(key);
    env[name] = value;
  }
  return env;
}
