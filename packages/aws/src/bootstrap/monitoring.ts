import { heartbeatMetric, resourceNames } from '../names.ts';
import { isGiven, ref, type Resource, type Sections } from './cloudformation.ts';
import type { Needs } from './needs.ts';

/** A dashboard, and an alarm that needs nothing of GitHub to notice that passes have stopped. */
export function monitoring(needs: Needs): Sections {
  const { catalog, environment } = needs;
  return {
    Parameters: {
      AlarmEmail: { Type: 'String', Description: 'An address to send the alarms to', Default: '' },
      HoursWithoutAPass: {
        Type: 'Number',
        Description: "How long passes may stop before the alarm. GitHub's cron can leave gaps of over six hours",
        MinValue: 1,
        MaxValue: 24,
        Default: 8,
      },
    },
    Conditions: { HasAlarmEmail: isGiven('AlarmEmail') },
    Resources: {
      AlarmTopic: { Type: 'AWS::SNS::Topic', Properties: { DisplayName: 'Runyard' } },
      AlarmSubscription: {
        Type: 'AWS::SNS::Subscription',
        Condition: 'HasAlarmEmail',
        Properties: { TopicArn: ref('AlarmTopic'), Protocol: 'email', Endpoint: ref('AlarmEmail') },
      },
      PassesStoppedAlarm: alarm({
        AlarmDescription: `No pass of ${catalog} has reached ${environment.name}. Is the Reconcile workflow disabled, or failing?`,
        ...heartbeatMetric(catalog, environment.name),
        Statistic: 'Sum',
        Period: 3600,
        EvaluationPeriods: ref('HoursWithoutAPass'),
        ComparisonOperator: 'LessThanThreshold',
        Threshold: 1,
        TreatMissingData: 'breaching',
      }),
      Dashboard: {
        Type: 'AWS::CloudWatch::Dashboard',
        Properties: {
          DashboardName: resourceNames(catalog, environment.name).base,
          DashboardBody: JSON.stringify({ widgets: widgets(needs) }),
        },
      },
    },
    Outputs: { AlarmTopic: { Description: 'Subscribe to it to hear of the alarms', Value: ref('AlarmTopic') } },
  };
}

export function alarm(properties: Record<string, unknown>): Resource {
  const actions = [ref('AlarmTopic')];
  return { Type: 'AWS::CloudWatch::Alarm', Properties: { ...properties, AlarmActions: actions, OKActions: actions } };
}

function widgets({ catalog, environment }: Needs): object[] {
  const { Namespace, MetricName, Dimensions } = heartbeatMetric(catalog, environment.name);
  const passes = [Namespace, MetricName, ...Dimensions.flatMap(({ Name, Value }) => [Name, Value])];
  const widget = (title: string, properties: object): object => ({
    type: 'metric',
    width: 12,
    height: 6,
    properties: { title, region: environment.region, view: 'timeSeries', ...properties },
  });
  // Application ids are not known yet, and the dimensions differ between releases. So the series are searched for.
  const searched = (title: string, statistic: string, names: string[]): object =>
    widget(title, {
      metrics: names.map((name) => [
        {
          id: name.toLowerCase(),
          expression: `SEARCH('Namespace="AWS/EMRServerless" MetricName="${name}"', '${statistic}', 300)`,
        },
      ]),
    });
  return [
    widget('Passes an hour', { metrics: [passes], stat: 'Sum', period: 3600 }),
    searched('Job runs that ended', 'Sum', ['SuccessJobs', 'FailedJobs', 'CancelledJobs']),
    searched('Open job runs', 'Maximum', ['PendingJobs', 'ScheduledJobs', 'RunningJobs']),
    searched('Workers', 'Maximum', ['RunningWorkerCount', 'IdleWorkerCount']),
    searched('vCPUs, in use and allowed', 'Maximum', ['CPUAllocated', 'MaxCPUAllowed']),
    searched('Memory in GB, in use and allowed', 'Maximum', ['MemoryAllocated', 'MaxMemoryAllowed']),
  ];
}
