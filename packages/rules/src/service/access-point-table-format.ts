import type { Rule } from '@runyard/catalog';
import { scriptOf } from '../programs/script.ts';
import { propertiesIn } from '../properties.ts';
import { locationsIn } from './locations.ts';

const FSX = '-ext-s3alias';
/** It looks ahead first, since looking behind at every place would be slow in a long run of blanks. */
const WRITES_TABLE_FORMAT =
  /(?=\.format\()(?<=\.write(?:Stream)?\b(?:\s|\\|\.\w+\([^()]*\))*)\.format\(\s*["'](?:org\.apache\.)?(delta|iceberg|hudi)["']|\bUSING\s+(delta|iceberg|hudi)\b/gi;
const MENTIONS_TABLE_FORMAT = /delta|iceberg|hudi/i;
const FIX = 'Write plain Parquet there, or keep the table in a regular bucket.';

const job = 'spark:\n  args: [s3://lake-abc123-ext-s3alias/visits]';

export const accessPointTableFormat: Rule = {
  name: 'access-point-table-format',
  severity: 'warning',
  description:
    'Delta, Iceberg and Hudi cannot write to an FSx for ONTAP access point, which answers HTTP 501. This finds a ' +
    "Spark catalog's warehouse on one, and a script that writes such a table in a job whose targets are all on one.",
  failing: { job, files: { 'main.py': 'visits.write.format("delta").save(sys.argv[1])\n' } },
  passing: { job, files: { 'main.py': 'visits.write.parquet(sys.argv[1])\n' } },
  job(job, { environment, repository, report, reportAt }) {
    for (const { key, value, path } of propertiesIn(job)) {
      if (!value.includes(FSX) || !/^spark\.sql\.catalog\..+\.warehouse$/.test(key)) continue;
      report(path, `a table format cannot write to an FSx access point, which answers HTTP 501. ${FIX}`);
    }
    const script = scriptOf(job, repository);
    if (!script || !MENTIONS_TABLE_FORMAT.test(script.source.text)) return;
    const given = locationsIn(job).flatMap(({ use, text }) => (use === 'value' ? [text] : []));
    const buckets = [...given, script.code, job.outputs.length > 0 ? environment.warehouse : '']
      .join(' ')
      .match(/s3[an]?:\/\/[\w.-]+/g);
    // With a regular bucket in play too, there is no telling which of them the table goes to.
    if (!buckets?.every((bucket) => bucket.endsWith(FSX))) return;
    for (const { place, match } of script.find(WRITES_TABLE_FORMAT)) {
      reportAt(place, `${match[1] ?? match[2]} cannot write to an FSx access point, which answers HTTP 501. ${FIX}`);
    }
  },
};
