import Type from 'typebox';
import type { Classification } from '../model/application.ts';
import { block, flag, listOf, mapOf, text, textMap } from './fields.ts';

// The blocks of AWS's API that both an application and a job run take.

const MAX_CLASSIFICATION_DEPTH = 3;

export function classifications(description: string, depth = 1): Type.TUnsafe<Classification[]> {
  const nested: Type.TProperties =
    depth < MAX_CLASSIFICATION_DEPTH
      ? { configurations: classifications('Classifications inside this one, with the same fields.', depth + 1) }
      : {};
  const item = block(
    'The settings of one classification.',
    { classification: text('Which settings these are.', { examples: ['spark-defaults', 'spark-driver-log4j2'] }) },
    { properties: textMap('The settings.', { 'spark.sql.session.timeZone': 'UTC' }), ...nested },
  );
  return Type.Unsafe<Classification[]>(listOf(item, description));
}

const encryptionKeyArn = text('The ARN of the KMS key to encrypt with.');

export const monitoringConfiguration = block(
  'Where logs and metrics go.',
  {},
  {
    s3MonitoringConfiguration: block(
      'Logs in S3.',
      {},
      { logUri: text('The prefix for logs.', { examples: ['s3://acme-logs/emr/'] }), encryptionKeyArn },
    ),
    managedPersistenceMonitoringConfiguration: block(
      'Logs that AWS keeps for 30 days, and that the Spark UI needs.',
      {},
      { enabled: flag('Whether AWS keeps the logs.', true), encryptionKeyArn },
    ),
    cloudWatchLoggingConfiguration: block(
      'Logs in CloudWatch Logs.',
      { enabled: flag('Whether logs are sent.') },
      {
        logGroupName: text('The log group.'),
        logStreamNamePrefix: text("The start of each log stream's name."),
        encryptionKeyArn,
        logTypes: mapOf(Type.Array(Type.String()), 'Which logs to send, by worker type.', {
          examples: [{ SPARK_DRIVER: ['STDOUT', 'STDERR'] }],
        }),
      },
    ),
    prometheusMonitoringConfiguration: block(
      'Metrics in Amazon Managed Service for Prometheus.',
      {},
      { remoteWriteUrl: text("The workspace's remote-write URL.") },
    ),
  },
);

export const diskEncryptionConfiguration = block(
  "Encrypts the workers' disks with a key of your own.",
  {},
  { encryptionKeyArn, encryptionContext: textMap('The KMS encryption context.', { team: 'telemetry' }) },
);
