import type { ReportOptions, Rule } from '@runyard/catalog';
import { scriptOf, settingIn } from '../programs/script.ts';
import { originOf } from '../properties.ts';

const KEY = 'spark.sql.sources.partitionOverwriteMode';
/** Also a writer's option. */
const IN_SCRIPT = settingIn('partitionOverwriteMode', 'dynamic');

const outputs = 'outputs:\n  visits: { table: gold.visits, partitionBy: [site], replace: written }';
const args = 'args: ["${{ outputs.visits.location }}"]';

export const dynamicOverwrite: Rule = {
  name: 'dynamic-overwrite',
  severity: 'warning',
  awsOnly: true,
  description:
    'Dynamic partition overwrite bypasses the optimized committer, and in the fresh location of an attempt there is ' +
    'nothing to overwrite. `replace: written` keeps the partitions that a run does not write. For a job without ' +
    'outputs this is a hint.',
  failing: { job: `spark:\n  ${args}\n  conf: { ${KEY}: dynamic }\n${outputs}` },
  passing: { job: `spark:\n  ${args}\n${outputs}` },
  job(job, context) {
    const hasOutputs = job.outputs.length > 0;
    const fix = hasOutputs
      ? 'and a fresh location has nothing to overwrite. Remove it, and'
      : 'so every file is copied on S3. Declare the table under "outputs", and';
    const message = `dynamic overwrite bypasses the optimized committer, ${fix} keep the other partitions with "replace: written".`;
    const options: ReportOptions = hasOutputs ? {} : { severity: 'hint' };
    const origin = originOf(job, context, KEY);
    if (origin?.value.trim().toLowerCase() === 'dynamic' && (hasOutputs || origin.isOwn))
      origin.report(message, options);
    for (const { place } of scriptOf(job, context.repository)?.find(IN_SCRIPT) ?? [])
      context.reportAt(place, message, options);
  },
};
