import { CloudWatchClient, PutMetricDataCommand } from '@aws-sdk/client-cloudwatch';
import type { ClientConfig } from './clients.ts';
import { attempt } from './errors.ts';
import { heartbeatMetric } from './names.ts';

/** Tells CloudWatch of a pass. It tries once, since the next pass brings the next beat. */
export async function sendHeartbeat(config: ClientConfig, catalog: string, environment: string): Promise<void> {
  const { Namespace, ...metric } = heartbeatMetric(catalog, environment);
  const command = new PutMetricDataCommand({ Namespace, MetricData: [{ ...metric, Value: 1, Unit: 'Count' }] });
  await attempt('send the heartbeat to CloudWatch', () =>
    new CloudWatchClient({ ...config, maxAttempts: 1 }).send(command),
  );
}
