import { posix } from 'node:path';
import type { Rule } from '@runyard/catalog';
import { ENV_PREFIX, SPARK_KEY } from '@runyard/emr';
import { originOf, propertiesIn } from '../properties.ts';

const VARIABLE = 'PYSPARK_PYTHON';
/** AWS's samples also spell the executors' prefix the second way. */
const FOR_EXECUTORS = [ENV_PREFIX.executor, 'spark.emr-serverless.executorEnv.'].map((prefix) => prefix + VARIABLE);

const jobWith = (archive: string): string => `
spark:
  archives: ["${archive}"]
  env: { ${VARIABLE}: ./environment/bin/python }`;

export const pythonArchive: Rule = {
  name: 'python-archive',
  severity: 'warning',
  awsOnly: true,
  description:
    'A packed Python environment works only if `PYSPARK_PYTHON` points into the folder that its archive unpacks to, ' +
    'on the executors as well as the driver. `requirements` needs none of this.',
  failing: { job: jobWith('s3://acme-code/venv.tar.gz') },
  passing: { job: jobWith('s3://acme-code/venv.tar.gz#environment') },
  job(job, context) {
    const { program } = job;
    if (program.kind !== 'spark') return;
    const forDriver = propertiesIn(job).find(({ key }) => key === ENV_PREFIX.driver + VARIABLE);
    const python = forDriver?.value ?? program.env[VARIABLE];
    const folder = python && /^\.\/([^/]+)\//.exec(python)?.[1];
    if (!folder || context.isDamaged(['spark', 'archives'])) return;

    const path = forDriver?.path ?? ['spark', 'env', VARIABLE];
    const archives = [...program.archives, ...(originOf(job, context, SPARK_KEY.archives)?.value.split(',') ?? [])];
    if (!archives.some((archive) => archive.endsWith(`#${folder}`) || posix.basename(archive) === folder)) {
      context.report(
        path,
        `no archive unpacks to "${folder}". End its location with "#${folder}", or use "requirements".`,
      );
    } else if (!(VARIABLE in program.env) && !FOR_EXECUTORS.some((key) => originOf(job, context, key))) {
      context.report(
        path,
        `only the driver gets this Python. Set ${VARIABLE} under "spark.env", which reaches the executors too.`,
      );
    }
  },
};
