import type { Rule } from '@runyard/catalog';
import { propertiesOf, supports } from '@runyard/emr';
import { JOB_CLASSIFICATIONS, originOf } from '../properties.ts';

const application = `
runtimeConfiguration:
  - classification: spark-defaults
    properties: { spark.sql.session.timeZone: UTC }`;

export const discardedDefaults: Rule = {
  name: 'discarded-defaults',
  severity: 'warning',
  description:
    "Before `emr-spark-8.1.0`, a job's `spark-defaults` replaces the application's whole, instead of merging with it " +
    'by key. Settings under `spark.conf` merge.',
  failing: {
    application,
    job: `
configurationOverrides:
  applicationConfiguration:
    - classification: spark-defaults
      properties: { spark.sql.shuffle.partitions: 8 }`,
  },
  passing: { application, job: 'spark:\n  conf: { spark.sql.shuffle.partitions: 8 }' },
  job(job, context) {
    const list = job.configurationOverrides?.applicationConfiguration;
    const { application, report } = context;
    if (!list || !application || job.program.kind !== 'spark') return;
    if (supports(application.settings.releaseLabel, 'classificationsMergeByKey') !== false) return;
    // An empty one is the documented way to drop the application's.
    const index = list.findIndex(
      ({ classification, properties = {} }) =>
        classification === 'spark-defaults' && Object.keys(properties).length > 0,
    );
    const shared = Object.keys(propertiesOf('spark-defaults', application.settings.runtimeConfiguration) ?? {});
    const [lost, ...others] = index < 0 ? [] : shared.filter((key) => !originOf(job, context, key));
    if (lost === undefined) return;
    const more = others.length > 0 ? ` and ${others.length} more` : '';
    report(
      [...JOB_CLASSIFICATIONS, index, 'classification'],
      `this discards the spark-defaults of "${application.name}", and with them ${lost}${more}. Move these settings to "spark.conf".`,
    );
  },
};
