import type { Job, JobContext, Rule } from '@runyard/catalog';
import { scriptOf, settingIn } from '../programs/script.ts';
import { isFalse, isTrue, originOf } from '../properties.ts';
import { OPTIMIZED_COMMITTER } from './slow-committer.ts';

const KEY = 'spark.speculation';
const TURNED_ON = settingIn(KEY, 'true');
const DIRECT_WRITE =
  /\.saveAs(?:Text|Sequence|Pickle|(?:NewAPI)?Hadoop)File\(|\.write\b(?:\s|\\|\.\w+\([^()]*\))*?\.(?:(?:orc|csv|json|text)\(|format\(\s*["'](?:orc|csv|json|text)["'])/g;

const jobWriting = (format: string): string => `
spark:
  args: ["\${{ outputs.visits.location }}"]
  conf: { spark.speculation: true }
outputs:
  visits: { table: gold.visits, format: ${format}, columns: { site: string } }`;

export const speculation: Rule = {
  name: 'speculation',
  severity: 'warning',
  awsOnly: true,
  description:
    'With `spark.speculation`, two copies of a task may write the same file, and data can be lost where tasks write ' +
    'straight to S3: ORC, CSV, JSON, text, the RDD API, and Parquet through the Hive SerDe or without the optimized ' +
    'committer.',
  failing: { job: jobWriting('orc') },
  passing: { job: jobWriting('parquet') },
  job(job, context) {
    const origin = originOf(job, context, KEY);
    const [inScript] = scriptOf(job, context.repository)?.find(TURNED_ON) ?? [];
    const how = inScript || isTrue(origin?.value) ? directWriteOf(job, context) : undefined;
    if (!how) return;
    const message = `speculation can lose data in a job that writes ${how}. Turn it off, or write Parquet with the optimized committer.`;
    if (inScript) context.reportAt(inScript.place, message);
    else origin?.report(message);
  },
};

function directWriteOf(job: Job, context: JobContext): string | undefined {
  const format = job.outputs.find((output) => output.format !== 'parquet')?.format;
  if (format) return format.toUpperCase();
  if (isFalse(originOf(job, context, OPTIMIZED_COMMITTER)?.value)) return 'without the optimized committer';
  if (isFalse(originOf(job, context, 'spark.sql.hive.convertMetastoreParquet')?.value)) return 'through the Hive SerDe';
  return scriptOf(job, context.repository)?.find(DIRECT_WRITE).length ? 'other files than Parquet' : undefined;
}
