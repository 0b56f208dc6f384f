import { join } from 'node:path';
import { provideToolchain } from '@runyard/local';
import { ONE_LOCAL_JOB, RELEASE, runLocalJob, SCRIPT } from '../catalogs/one-local-job.ts';
import { inProject, inTurn, timed, type Command } from '../measuring/commands.ts';
import { ratio, type Row } from '../measuring/row.ts';

export const localRun: Row = {
  name: 'local-run',
  title: '`run` of a local job without row checks, beside bare spark-submit',
  async measure() {
    const { python, java, spark } = await provideToolchain(RELEASE, console.error);
    let outputs = 0;
    // Runyard turns Spark's UI off, which saves a second, so the peer may too.
    const bare = (): Command => ({
      program: join(spark.home, 'bin/spark-submit'),
      args: ['--driver-memory', '2g', '--conf', 'spark.ui.enabled=false', SCRIPT, `bare/${outputs++}`],
      env: {
        JAVA_HOME: java.home,
        SPARK_HOME: spark.home,
        PYSPARK_PYTHON: python.path,
        SPARK_LOCAL_IP: '127.0.0.1',
        SPARK_LOCAL_HOSTNAME: 'localhost',
      },
    });
    return inProject({ files: ONE_LOCAL_JOB }, async (project) => {
      const times = await inTurn(5, { ours: () => runLocalJob(project), bare: () => timed(project, bare()) });
      return [ratio(`run / spark-submit ${spark.version}`, times.ours, times.bare, { atMost: 1.15 })];
    });
  },
};
