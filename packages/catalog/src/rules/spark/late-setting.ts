import { scriptOf } from '../../programs/script.ts';
import type { Rule } from '../rule.ts';

const WORKER_SIZE =
  /(?<=(?:\.(?:config|set)\(\s*["']|\bSET\s+))spark\.(driver|executor)\.(cores|memory|memoryOverhead)(?=["']\s*,|\s*=)/gi;
const MENTION = /spark\.(?:driver|executor)\./;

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
    const script = scriptOf(job, repository);
    if (!script || !MENTION.test(script.source.text)) return;
    for (const { place, match } of script.find(WORKER_SIZE)) {
      const [key, role, field] = match;
      reportAt(
        place,
        `${key} comes too late in a script. Set "${field}" under "spark.${role}" in the job's definition.`,
      );
    }
  },
};
