import type { MonitoringConfiguration, Path, Rule, RuleContext } from '@runyard/catalog';

const logsAt = (uri: string): string => `monitoringConfiguration:\n  s3MonitoringConfiguration: { logUri: "${uri}" }`;

export const logLocation: Rule = {
  name: 'log-location',
  severity: 'error',
  description: "`logUri` is an `s3://` location. Its bucket has to be in the application's account and Region.",
  failing: { application: logsAt('acme-logs/emr') },
  passing: { application: logsAt('s3://acme-logs/emr') },
  application({ settings }, context) {
    check(settings.monitoringConfiguration, [], context);
  },
  job({ configurationOverrides }, context) {
    check(configurationOverrides?.monitoringConfiguration, ['configurationOverrides'], context);
  },
};

function check(
  monitoring: MonitoringConfiguration | undefined,
  path: Path,
  { environment, report }: RuleContext,
): void {
  const uri = monitoring?.s3MonitoringConfiguration?.logUri;
  // In `local` the logs go to a folder whatever this says, so a var may well give a path.
  if (environment.kind === 'local' || uri === undefined || /^(s3[an]?:\/\/[^/]|\$\{\{)/.test(uri)) return;
  report(
    [...path, 'monitoringConfiguration', 's3MonitoringConfiguration', 'logUri'],
    'logs go to S3. Write s3://BUCKET/PREFIX.',
  );
}
