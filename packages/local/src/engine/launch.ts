import { existsSync } from 'node:fs';
import { totalmem } from 'node:os';
import { basename, isAbsolute, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MB } from '@runyard/core';
import { ENV_PREFIX, parseSizeMb, SPARK_KEY } from '@runyard/emr';
import type { Toolchain } from '../toolchain/toolchain.ts';
import { SECRET_VARIABLE_PREFIX, type SparkSubmission } from './submission.ts';

/** What python/supervise_run.py is told. It holds secrets, so it travels by pipe and is never stored. */
export interface Launch {
  python: string;
  command: string[];
  env: NodeJS.ProcessEnv;
  /** Files to copy into the folder that the job runs in. */
  stage: { from: string; to: string; unpackTo?: string }[];
  logs: string;
  timeoutMinutes: number;
}

const FILE_LISTS = [SPARK_KEY.files, SPARK_KEY.pyFiles, SPARK_KEY.jars, SPARK_KEY.archives];

/** What only a cluster, or only EMR, has. */
const NOT_HERE =
  /^spark\.(emr-serverless\.|aws\.|dynamicAllocation\.|executor\.instances$|master$|submit\.deployMode$|hadoop\.hive\.metastore\.client\.factory\.class$)/;

/** Variables that would point Spark at a cluster or a notebook, and those that hold other jobs' secrets. */
const NOT_INHERITED = new RegExp(
  `^(PYSPARK_DRIVER_PYTHON|PYSPARK_SUBMIT_ARGS|(HADOOP|YARN)_CONF_DIR|SPARK_REMOTE|SPARK_CONNECT_MODE|${SECRET_VARIABLE_PREFIX})`,
);

const DEFAULT_HEAP_MB = 14 * 1024;
const LEAST_HEAP_CAP_MB = 1024;

/** Fits a submission to this machine, which `sharedBy` job runs may use at once. */
export function launchOf(
  submission: SparkSubmission,
  toolchain: Toolchain,
  { logs, sharedBy }: { logs: string; sharedBy: number },
): Launch {
  const conf = new Map([
    // Spark's UI would cost a second, and would open a port.
    ['spark.ui.enabled', 'false'],
    ...[...submission.conf].filter(([key]) => !NOT_HERE.test(key)),
    ['spark.driver.memory', `${heapMb(submission.conf.get('spark.driver.memory'), sharedBy)}m`],
    ['spark.eventLog.enabled', 'true'],
    ['spark.eventLog.dir', pathToFileURL(`${logs}sparklogs`).href],
    ['spark.eventLog.rolling.enabled', 'true'],
    ['spark.eventLog.compress', 'false'],
  ]);
  if (submission.secretKeys.length > 0) conf.set('spark.redaction.regex', redactionOf(submission));
  const stage = FILE_LISTS.flatMap((key) => stageFiles(conf, key));

  const { entryPoint, mainClass, args, timeoutMinutes } = submission;
  const command = [
    join(toolchain.spark.home, 'bin', 'spark-submit'),
    ...['--master', 'local[*]'],
    ...(mainClass === undefined ? [] : ['--class', mainClass]),
    ...[...conf].flatMap(([key, value]) => ['--conf', `${key}=${value}`]),
    isAbsolute(entryPoint) ? pathToFileURL(entryPoint).href : entryPoint,
    ...args,
  ];
  return {
    python: toolchain.python.path,
    command,
    env: environmentOf(submission, toolchain),
    stage,
    logs,
    timeoutMinutes,
  };
}

/** The driver's own size, but no more than its share of half of this machine. */
function heapMb(declared: string | undefined, sharedBy: number): number {
  const wanted = parseSizeMb(declared) ?? DEFAULT_HEAP_MB;
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.floor(Math.min(wanted, Math.max(LEAST_HEAP_CAP_MB, memory / MB / 2 / sharedBy)));
}

/** Spark keeps the values of keys that match this out of its event log. */
function redactionOf({ conf, secretKeys }: SparkSubmission): string {
  const usual = conf.get('spark.redaction.regex') ?? '(?i)secret|password|token|access[.]?key';
  return [usual, ...secretKeys.map((key) => `\\Q${key}\\E`)].join('|');
}

/** Puts a list's local files into the job's folder, as EMR does, and has the list name those copies. */
function stageFiles(conf: Map<string, string>, key: string): Launch['stage'] {
  const stage: Launch['stage'] = [];
  const entries = conf
    .get(key)
    ?.split(',')
    .map((entry) => {
      const [, from = '', alias] = /^(.*?)(?:#([^#/]*))?$/s.exec(entry) ?? [];
      if (!isAbsolute(from)) return entry;
      const name = basename(from);
      if (key !== SPARK_KEY.archives) {
        stage.push({ from, to: alias ?? name });
        return `./${alias ?? name}`;
      }
      const to = `.archives/${stage.length}/${name.replace(/[^\w.-]/g, '_')}`;
      stage.push({ from, to, unpackTo: alias ?? name });
      return `${to}#${encodeURIComponent(alias ?? name)}`;
    });
  if (entries) conf.set(key, entries.join(','));
  return stage;
}

function environmentOf({ conf }: SparkSubmission, { python, java, spark }: Toolchain): NodeJS.ProcessEnv {
  const ofDriver = [...conf].filter(([key]) => key.startsWith(ENV_PREFIX.driver));
  const env: NodeJS.ProcessEnv = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !NOT_INHERITED.test(name))),
    // As on EMR. Java also needs a UTF-8 locale for paths and arguments beyond ASCII.
    TZ: 'UTC',
    LC_ALL: process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8',
    SPARK_LOCAL_IP: '127.0.0.1',
    SPARK_LOCAL_HOSTNAME: 'localhost',
    PYSPARK_PYTHON: python.path,
    // One process is both driver and executor. PySpark itself gives its workers the executors' variables.
    ...Object.fromEntries(ofDriver.map(([key, value]) => [key.slice(ENV_PREFIX.driver.length), value])),
    JAVA_HOME: java.home,
    SPARK_HOME: spark.home,
  };
  // A job may name an interpreter that is in EMR's image only.
  for (const name of ['PYSPARK_PYTHON', 'PYSPARK_DRIVER_PYTHON']) {
    const path = env[name];
    if (path !== undefined && isAbsolute(path) && !existsSync(path)) env[name] = python.path;
  }
  return env;
}
