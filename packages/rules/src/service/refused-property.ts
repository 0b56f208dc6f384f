import type { Rule } from '@runyard/catalog';
import { eachProperty } from '../properties.ts';

const CLASS_PATH_FIX = 'List the JARs under "spark.jars".';
const REFUSED = new Map([
  ['spark.master', 'Remove it: the service sets it, and so does Runyard in "local".'],
  ['spark.driver.extraClassPath', CLASS_PATH_FIX],
]);
const SUSPECT = /^spark\.(submit\.deployMode$|executor\.extraClassPath$|yarn\.|kubernetes\.)/;

export const refusedProperty: Rule = {
  name: 'refused-property',
  severity: 'error',
  description:
    'EMR Serverless refuses `spark.master` and `spark.driver.extraClassPath` as a job is submitted. It may also ' +
    'refuse `spark.submit.deployMode`, `spark.executor.extraClassPath`, `spark.yarn.*` and `spark.kubernetes.*`, ' +
    'which give a warning.',
  failing: { job: 'spark:\n  conf: { spark.driver.extraClassPath: /opt/jars/* }' },
  passing: { job: 'spark:\n  jars: [/opt/jars/connector.jar]' },
  ...eachProperty(({ key, path }, { report }) => {
    const fix = REFUSED.get(key);
    if (fix) report(path, `EMR Serverless refuses ${key}. ${fix}`, { at: 'key' });
    else if (SUSPECT.test(key)) {
      report(path, `${key} is for clusters, and EMR Serverless may refuse it. ${fixForSuspect(key)}`, {
        at: 'key',
        severity: 'warning',
      });
    }
  }),
};

function fixForSuspect(key: string): string {
  if (key.endsWith('extraClassPath')) return CLASS_PATH_FIX;
  return key.startsWith('spark.yarn.appMasterEnv.') ? 'Set the variable under "spark.env".' : 'Remove it.';
}
