import type { Rule } from '@runyard/catalog';
import { scriptOf } from '../programs/script.ts';

const WORKER_SIZE =
  /spark\.(?<=(?:\.(?:config|set)\(\s*["']|\bSET\s+)spark\.)(driver|executor)\.(cores|memory|memoryOverhead)(?=["']\s*,|\s*=)/gi;

export const lateSetting: Rule = {
  name: 'late-setting',
  severity: 'warning',
  awsOnly: true,
  description: 'A script sets the size of a worker. EMR Serverless has chosen its workers by then, and ignores it.',
  failing: {
    files: { 'main.py': 'spark = SparkSession.builder.config("spark.executor.memory", "8g").getOrCreate()\n' },
  },
  passing: { job: 'spark:\n  executor: { memory: 8g }' },
  job(job, { repository, reportAt }) {
    for (const { place, match } of scriptOf(job, repository)?.find(WORKER_SIZE) ?? []) {
      const [key, role, field] = match;
      reportAt(
        place,
        `${key} comes too late in a script. Set "${field}" under "spark.${role}" in the job's definition.`,
      );
    }
  },
};
