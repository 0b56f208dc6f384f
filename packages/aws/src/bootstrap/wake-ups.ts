import { arnIn, resourceNames, WAKE_UP_EVENT } from '../names.ts';
import { arnOf, policyDocument, ref, sub, type Resource, type Sections } from './cloudformation.ts';
import { alarm } from './monitoring.ts';
import type { Needs } from './needs.ts';
import { SCHEDULER_SERVICE } from './policies.ts';
import { role, trustingService } from './roles.ts';

const EVENTS_SERVICE = 'events.amazonaws.com';
const DISPATCH =
  'https://api.github.com/repos/${GitHubOwner}/${GitHubRepository}/actions/workflows/${Workflow}/dispatches';

const JOB_RUN_ENDED = {
  source: ['aws.emr-serverless'],
  'detail-type': ['EMR Serverless Job Run State Change'],
  // The event holds no tag and no name, so the end of any job run in the account wakes the workflow.
  detail: { state: ['SUCCESS', 'FAILED', 'CANCELLED'] },
};

/** A schedule's event, or a job run's end, goes through a rule and an API destination to GitHub. */
export function wakeUps({ catalog, environment }: Needs): Sections {
  const { base, schedulerRole } = resourceNames(catalog, environment.name);
  return {
    Parameters: {
      GitHubToken: {
        Type: 'String',
        Description: 'A fine-grained token for this repository alone, with the permission "Actions: write"',
        NoEcho: true,
        AllowedPattern: '\\S{1,500}',
      },
      Workflow: {
        Type: 'String',
        Description: 'The file name of the workflow to wake',
        AllowedPattern: '[\\w.-]+',
        Default: 'reconcile.yml',
      },
    },
    Resources: {
      ScheduleGroup: { Type: 'AWS::Scheduler::ScheduleGroup', Properties: { Name: base } },
      EventBus: { Type: 'AWS::Events::EventBus', Properties: { Name: base } },
      SchedulerRole: role(
        { RoleName: schedulerRole },
        trustingService(SCHEDULER_SERVICE, {
          'aws:SourceAccount': environment.account,
          'aws:SourceArn': arnIn(environment, 'scheduler', `schedule-group/${base}`),
        }),
        [{ Effect: 'Allow', Action: ['events:PutEvents'], Resource: [arnOf('EventBus')] }],
      ),
      ScheduleRule: waking({ EventBusName: ref('EventBus'), EventPattern: { source: [WAKE_UP_EVENT.Source] } }),
      JobRunEndedRule: waking({ EventPattern: JOB_RUN_ENDED }),
      ...dispatch(),
      ...deadLetters(),
    },
  };
}

function waking(rule: object): Resource {
  const target = {
    Id: 'workflow',
    Arn: arnOf('WorkflowDispatch'),
    RoleArn: arnOf('DispatchRole'),
    // A wake-up carries no work, so the body never changes.
    Input: sub('{"ref":"${Branch}"}'),
    RetryPolicy: { MaximumEventAgeInSeconds: 3600 },
    DeadLetterConfig: { Arn: arnOf('LostWakeUps') },
  };
  return { Type: 'AWS::Events::Rule', Properties: { ...rule, Targets: [target] } };
}

function dispatch(): Record<string, Resource> {
  return {
    GitHubConnection: {
      Type: 'AWS::Events::Connection',
      Properties: {
        AuthorizationType: 'API_KEY',
        AuthParameters: {
          ApiKeyAuthParameters: { ApiKeyName: 'Authorization', ApiKeyValue: sub('Bearer ${GitHubToken}') },
        },
      },
    },
    WorkflowDispatch: {
      Type: 'AWS::Events::ApiDestination',
      Properties: {
        ConnectionArn: arnOf('GitHubConnection'),
        HttpMethod: 'POST',
        InvocationEndpoint: sub(DISPATCH),
        InvocationRateLimitPerSecond: 1,
      },
    },
    DispatchRole: role({}, trustingService(EVENTS_SERVICE), [
      { Effect: 'Allow', Action: ['events:InvokeApiDestination'], Resource: [arnOf('WorkflowDispatch')] },
    ]),
  };
}

/** EventBridge does not retry a 403, 404 or 422, and a token expires without a word. */
function deadLetters(): Record<string, Resource> {
  return {
    LostWakeUps: {
      Type: 'AWS::SQS::Queue',
      Properties: { SqsManagedSseEnabled: true, MessageRetentionPeriod: 86_400 },
    },
    LostWakeUpsPolicy: {
      Type: 'AWS::SQS::QueuePolicy',
      Properties: {
        Queues: [ref('LostWakeUps')],
        PolicyDocument: policyDocument([
          {
            Effect: 'Allow',
            Principal: { Service: EVENTS_SERVICE },
            Action: ['sqs:SendMessage'],
            Resource: [arnOf('LostWakeUps')],
            Condition: { ArnEquals: { 'aws:SourceArn': [arnOf('ScheduleRule'), arnOf('JobRunEndedRule')] } },
          },
        ]),
      },
    },
    LostWakeUpsAlarm: alarm({
      AlarmDescription: 'GitHub refused a wake-up, most likely because the token has expired. Runs are late, not lost.',
      Namespace: 'AWS/SQS',
      MetricName: 'ApproximateNumberOfMessagesVisible',
      Dimensions: [{ Name: 'QueueName', Value: { 'Fn::GetAtt': ['LostWakeUps', 'QueueName'] } }],
      Statistic: 'Maximum',
      Period: 300,
      EvaluationPeriods: 1,
      ComparisonOperator: 'GreaterThanThreshold',
      Threshold: 0,
      TreatMissingData: 'notBreaching',
    }),
  };
}
