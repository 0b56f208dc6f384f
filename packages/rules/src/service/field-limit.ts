import { type Classification, formatPath, type Path, type Rule, type RuleContext } from '@runyard/catalog';
import { MINUTE_MS } from '@runyard/core';
import { APPLICATION_CLASSIFICATIONS, JOB_CLASSIFICATIONS } from '../properties.ts';

const MOST_TIMEOUT_MINUTES = 1_000_000;

export const fieldLimit: Rule = {
  name: 'field-limit',
  severity: 'error',
  description:
    'A field is longer than EMR Serverless takes. Among the limits: 1,024 arguments, 16 subnets, 5 security groups, ' +
    '10 policy ARNs, and 100 classifications of 100 properties with keys and values of 1,024 characters.',
  failing: { application: 'networkConfiguration:\n  securityGroupIds: [sg-1, sg-2, sg-3, sg-4, sg-5, sg-6]' },
  passing: { application: 'networkConfiguration:\n  subnetIds: [subnet-1, subnet-2]\n  securityGroupIds: [sg-1]' },
  application({ settings }, { report }) {
    for (const [field, most] of [
      ['subnetIds', 16],
      ['securityGroupIds', 5],
    ] as const) {
      const ids = settings.networkConfiguration?.[field] ?? [];
      limit(report, ['networkConfiguration', field], ids, most);
      for (const [index, id] of ids.entries()) limit(report, ['networkConfiguration', field, index], id, 32);
    }
    limitClassifications(report, APPLICATION_CLASSIFICATIONS, settings.runtimeConfiguration);
  },
  job({ program, executionRole, executionIamPolicy, configurationOverrides, timeoutMs = 0 }, { report }) {
    if (program.kind === 'spark') {
      limit(report, ['spark', 'entryPoint'], program.entryPoint, 4096);
      limit(report, ['spark', 'args'], program.args, 1024);
    } else {
      limit(report, ['hive', 'query'], program.query, 10_280);
      limit(report, ['hive', 'initQueryFile'], program.initQueryFile, 256);
    }
    limit(report, ['executionRole'], executionRole, 2048);
    limit(report, ['executionIamPolicy', 'policyArns'], executionIamPolicy?.policyArns, 10);
    limitClassifications(report, JOB_CLASSIFICATIONS, configurationOverrides?.applicationConfiguration);
    if (timeoutMs > MOST_TIMEOUT_MINUTES * MINUTE_MS) {
      report(['timeout'], `AWS takes a timeout of at most ${MOST_TIMEOUT_MINUTES} minutes. For no limit, write 0.`);
    }
  },
};

function limitClassifications(report: RuleContext['report'], path: Path, list: Classification[] | undefined): void {
  if (!list) return;
  limit(report, path, list, 100);
  for (const [index, { properties = {}, configurations }] of list.entries()) {
    limit(report, [...path, index, 'properties'], Object.keys(properties), 100);
    for (const [key, value] of Object.entries(properties)) {
      const at = [...path, index, 'properties', key];
      if (key.length > 1024) report(at, 'AWS takes a key of at most 1024 characters. Shorten it.', { at: 'key' });
      else limit(report, at, value, 1024);
    }
    limitClassifications(report, [...path, index, 'configurations'], configurations);
  }
}

function limit(
  report: RuleContext['report'],
  path: Path,
  value: string | string[] | object[] | undefined,
  most: number,
): void {
  if (value === undefined || value.length <= most) return;
  const [unit, fix] = typeof value === 'string' ? ['characters', 'Shorten it by'] : ['entries', 'Remove'];
  report(
    path,
    `"${formatPath(path)}" has ${value.length} ${unit}, and AWS takes ${most}. ${fix} ${value.length - most}.`,
  );
}
