# Printed by `runyard bootstrap --env prod`. Save it as FILE, then:
#   aws cloudformation deploy --template-file FILE --region us-east-1 \
#     --stack-name runyard-sensors-prod --capabilities CAPABILITY_NAMED_IAM \
#     --parameter-overrides WarehouseAccessPointArn=... AccessPointArn5a558b=... GitHubToken=...
# Print and deploy it again when the catalog gains a database, an input location or a role.
AWSTemplateFormatVersion: "2010-09-09"
Description: "Runyard: what the catalog sensors needs in the environment prod"
Rules:
  RightPlace:
    Assertions:
      - Assert:
          Fn::Equals:
            - Ref: AWS::AccountId
            - "123456789012"
        AssertDescription: The environment prod is in 123456789012
      - Assert:
          Fn::Equals:
            - Ref: AWS::Region
            - us-east-1
        AssertDescription: The environment prod is in us-east-1
Parameters:
  GitHubOwner:
    Type: String
    Description: The user or organization that owns the repository, in its exact case
    AllowedPattern: "[\\w-]+"
    Default: acme
  GitHubRepository:
    Type: String
    Description: The repository's name, in its exact case
    AllowedPattern: "[\\w.-]+"
    Default: data
  GitHubOwnerId:
    Type: String
    Description: The owner's numeric id, or * for any
    AllowedPattern: "[0-9]+|\\*"
    Default: "*"
  GitHubRepositoryId:
    Type: String
    Description: The repository's numeric id, or * for any
    AllowedPattern: "[0-9]+|\\*"
    Default: "*"
  Branch:
    Type: String
    Description: The branch that deploys
    AllowedPattern: "[\\w./-]+"
    Default: main
  GitHubEnvironment:
    Type: String
    Description: If the deploying jobs name a GitHub environment, its name. It is then trusted in place of the branch
    AllowedPattern: "[\\w .-]*"
    Default: ""
  CreateOidcProvider:
    Type: String
    Description: Set to false if the account trusts GitHub Actions already. It can do so only once
    AllowedValues:
      - "true"
      - "false"
    Default: "true"
  CreateJobRole:
    Type: String
    Description: Set to false if the role sensor-jobs exists already
    AllowedValues:
      - "true"
      - "false"
    Default: "true"
  CreateStateBucket:
    Type: String
    Description: Set to false if the bucket acme-runyard exists already
    AllowedValues:
      - "true"
      - "false"
    Default: "true"
  WarehouseAccessPointArn:
    Type: String
    Description: The ARN of the access point whose alias is lake-1a2b3c4d5e6f7g8h9i0j-ext-s3alias
    AllowedPattern: arn:aws[a-z-]*:s3:[a-z0-9-]+:[0-9]{12}:accesspoint/[a-z0-9-]+
  AccessPointArn5a558b:
    Type: String
    Description: The ARN of the access point whose alias is nas-1a2b3c-ext-s3alias
    AllowedPattern: arn:aws[a-z-]*:s3:[a-z0-9-]+:[0-9]{12}:accesspoint/[a-z0-9-]+
  GitHubToken:
    Type: String
    Description: 'A fine-grained token for this repository alone, with the permission "Actions: write"'
    NoEcho: true
    AllowedPattern: \S{1,500}
  Workflow:
    Type: String
    Description: The file name of the workflow to wake
    AllowedPattern: "[\\w.-]+"
    Default: reconcile.yml
  AlarmEmail:
    Type: String
    Description: An address to send the alarms to
    Default: ""
  HoursWithoutAPass:
    Type: Number
    Description: How long passes may stop before the alarm. GitHub's cron can leave gaps of over six hours
    MinValue: 1
    MaxValue: 24
    Default: 8
Conditions:
  HasGitHubEnvironment:
    Fn::Not:
      - Fn::Equals:
          - Ref: GitHubEnvironment
          - ""
  ShouldCreateOidcProvider:
    Fn::Equals:
      - Ref: CreateOidcProvider
      - "true"
  ShouldCreateJobRole:
    Fn::Equals:
      - Ref: CreateJobRole
      - "true"
  ShouldCreateStateBucket:
    Fn::Equals:
      - Ref: CreateStateBucket
      - "true"
  HasAlarmEmail:
    Fn::Not:
      - Fn::Equals:
          - Ref: AlarmEmail
          - ""
Resources:
  OidcProvider:
    Type: AWS::IAM::OIDCProvider
    Condition: ShouldCreateOidcProvider
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      Url: https://token.actions.githubusercontent.com
      ClientIdList:
        - sts.amazonaws.com
  DeployRole:
    Type: AWS::IAM::Role
    Properties:
      RoleName: runyard-sensors-prod-deploy
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Principal:
              Federated:
                Fn::If:
                  - ShouldCreateOidcProvider
                  - Ref: OidcProvider
                  - arn:aws:iam::123456789012:oidc-provider/token.actions.githubusercontent.com
            Action:
              - sts:AssumeRoleWithWebIdentity
            Condition:
              StringEquals:
                token.actions.githubusercontent.com:aud: sts.amazonaws.com
              StringLike:
                token.actions.githubusercontent.com:sub:
                  Fn::If:
                    - HasGitHubEnvironment
                    - - Fn::Sub: repo:${GitHubOwner}/${GitHubRepository}:environment:${GitHubEnvironment}
                      - Fn::Sub: repo:${GitHubOwner}@${GitHubOwnerId}/${GitHubRepository}@${GitHubRepositoryId}:environment:${GitHubEnvironment}
                    - - Fn::Sub: repo:${GitHubOwner}/${GitHubRepository}:ref:refs/heads/${Branch}
                      - Fn::Sub: repo:${GitHubOwner}@${GitHubOwnerId}/${GitHubRepository}@${GitHubRepositoryId}:ref:refs/heads/${Branch}
      Policies:
        - PolicyName: runyard
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Sid: ListBuckets
                Effect: Allow
                Action:
                  - s3:ListBucket
                Resource:
                  - arn:aws:s3:::acme-runyard
                  - Ref: WarehouseAccessPointArn
                  - arn:aws:s3:::acme-raw
              - Sid: ReadState
                Effect: Allow
                Action:
                  - s3:GetObject
                Resource:
                  - arn:aws:s3:::acme-runyard/prod/*
                  - arn:aws:s3:::acme-raw/sensors/dt=*_SUCCESS*
              - Sid: ListApplications
                Effect: Allow
                Action:
                  - emr-serverless:ListApplications
                Resource:
                  - "*"
              - Sid: ReadApplications
                Effect: Allow
                Action:
                  - emr-serverless:GetApplication
                  - emr-serverless:ListJobRuns
                  - emr-serverless:GetJobRun
                Resource:
                  - arn:aws:emr-serverless:us-east-1:123456789012:/applications/*
              - Sid: ReadTables
                Effect: Allow
                Action:
                  - glue:GetDatabase
                  - glue:GetTable
                  - glue:GetPartition
                  - glue:GetPartitions
                  - glue:BatchGetPartition
                Resource:
                  - arn:aws:glue:us-east-1:123456789012:catalog
                  - arn:aws:glue:us-east-1:123456789012:database/gold
                  - arn:aws:glue:us-east-1:123456789012:table/gold/*
              - Sid: ReadJobRoles
                Effect: Allow
                Action:
                  - iam:GetRole
                Resource:
                  - arn:aws:iam::123456789012:role/other
                  - arn:aws:iam::123456789012:role/teams/sensor-jobs
              - Sid: ListSchedules
                Effect: Allow
                Action:
                  - scheduler:ListSchedules
                Resource:
                  - "*"
              - Sid: ReadSchedules
                Effect: Allow
                Action:
                  - scheduler:GetSchedule
                Resource:
                  - arn:aws:scheduler:us-east-1:123456789012:schedule/runyard-sensors-prod/*
              - Sid: WriteState
                Effect: Allow
                Action:
                  - s3:PutObject
                  - s3:DeleteObject
                Resource:
                  - arn:aws:s3:::acme-runyard/prod/*
              - Sid: TendOutputs
                Effect: Allow
                Action:
                  - s3:GetObject
                  - s3:DeleteObject
                Resource:
                  - Fn::Sub: ${WarehouseAccessPointArn}/object/warehouse/*
              - Sid: PublishTables
                Effect: Allow
                Action:
                  - glue:CreateDatabase
                  - glue:CreateTable
                  - glue:UpdateTable
                  - glue:CreatePartition
                  - glue:BatchCreatePartition
                  - glue:UpdatePartition
                  - glue:BatchUpdatePartition
                  - glue:DeletePartition
                  - glue:BatchDeletePartition
                Resource:
                  - arn:aws:glue:us-east-1:123456789012:catalog
                  - arn:aws:glue:us-east-1:123456789012:database/gold
                  - arn:aws:glue:us-east-1:123456789012:table/gold/*
              - Sid: CreateApplications
                Effect: Allow
                Action:
                  - emr-serverless:CreateApplication
                Resource:
                  - "*"
              - Sid: Tag
                Effect: Allow
                Action:
                  - emr-serverless:TagResource
                  - emr-serverless:UntagResource
                Resource:
                  - arn:aws:emr-serverless:us-east-1:123456789012:/*
              - Sid: ChangeOurApplications
                Effect: Allow
                Action:
                  - emr-serverless:UpdateApplication
                  - emr-serverless:StartApplication
                  - emr-serverless:StopApplication
                  - emr-serverless:DeleteApplication
                Resource:
                  - arn:aws:emr-serverless:us-east-1:123456789012:/applications/*
                Condition:
                  StringEquals:
                    aws:ResourceTag/runyard:environment: prod
              - Sid: RunJobs
                Effect: Allow
                Action:
                  - emr-serverless:StartJobRun
                  - emr-serverless:CancelJobRun
                  - emr-serverless:GetDashboardForJobRun
                Resource:
                  - arn:aws:emr-serverless:us-east-1:123456789012:/applications/*
              - Sid: CreateFirstApplication
                Effect: Allow
                Action:
                  - iam:CreateServiceLinkedRole
                Resource:
                  - arn:aws:iam::123456789012:role/aws-service-role/ops.emr-serverless.amazonaws.com/AWSServiceRoleForAmazonEMRServerless
              - Sid: JoinTheVpc
                Effect: Allow
                Action:
                  - ec2:CreateNetworkInterface
                Resource:
                  - arn:aws:ec2:us-east-1:123456789012:*
                Condition:
                  StringEquals:
                    aws:CalledViaLast: ops.emr-serverless.amazonaws.com
              - Sid: PassJobRoles
                Effect: Allow
                Action:
                  - iam:PassRole
                Resource:
                  - arn:aws:iam::123456789012:role/other
                  - arn:aws:iam::123456789012:role/teams/sensor-jobs
                Condition:
                  StringEquals:
                    iam:PassedToService: emr-serverless.amazonaws.com
              - Sid: WriteSchedules
                Effect: Allow
                Action:
                  - scheduler:CreateSchedule
                  - scheduler:UpdateSchedule
                  - scheduler:DeleteSchedule
                Resource:
                  - arn:aws:scheduler:us-east-1:123456789012:schedule/runyard-sensors-prod/*
              - Sid: PassSchedulerRole
                Effect: Allow
                Action:
                  - iam:PassRole
                Resource:
                  - arn:aws:iam::123456789012:role/runyard-sensors-prod-scheduler
                Condition:
                  StringEquals:
                    iam:PassedToService: scheduler.amazonaws.com
              - Sid: Heartbeat
                Effect: Allow
                Action:
                  - cloudwatch:PutMetricData
                Resource:
                  - "*"
                Condition:
                  StringEquals:
                    cloudwatch:namespace: Runyard
  PlanRole:
    Type: AWS::IAM::Role
    Properties:
      RoleName: runyard-sensors-prod-plan
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Principal:
              Federated:
                Fn::If:
                  - ShouldCreateOidcProvider
                  - Ref: OidcProvider
                  - arn:aws:iam::123456789012:oidc-provider/token.actions.githubusercontent.com
            Action:
              - sts:AssumeRoleWithWebIdentity
            Condition:
              StringEquals:
                token.actions.githubusercontent.com:aud: sts.amazonaws.com
              StringLike:
                token.actions.githubusercontent.com:sub:
                  - Fn::Sub: repo:${GitHubOwner}/${GitHubRepository}:pull_request
                  - Fn::Sub: repo:${GitHubOwner}@${GitHubOwnerId}/${GitHubRepository}@${GitHubRepositoryId}:pull_request
                  - Fn::Sub: repo:${GitHubOwner}/${GitHubRepository}:ref:refs/heads/${Branch}
                  - Fn::Sub: repo:${GitHubOwner}@${GitHubOwnerId}/${GitHubRepository}@${GitHubRepositoryId}:ref:refs/heads/${Branch}
      Policies:
        - PolicyName: runyard
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Sid: ListBuckets
                Effect: Allow
                Action:
                  - s3:ListBucket
                Resource:
                  - arn:aws:s3:::acme-runyard
                  - Ref: WarehouseAccessPointArn
                  - arn:aws:s3:::acme-raw
              - Sid: ReadState
                Effect: Allow
                Action:
                  - s3:GetObject
                Resource:
                  - arn:aws:s3:::acme-runyard/prod/*
                  - arn:aws:s3:::acme-raw/sensors/dt=*_SUCCESS*
              - Sid: ListApplications
                Effect: Allow
                Action:
                  - emr-serverless:ListApplications
                Resource:
                  - "*"
              - Sid: ReadApplications
                Effect: Allow
                Action:
                  - emr-serverless:GetApplication
                  - emr-serverless:ListJobRuns
                  - emr-serverless:GetJobRun
                Resource:
                  - arn:aws:emr-serverless:us-east-1:123456789012:/applications/*
              - Sid: ReadTables
                Effect: Allow
                Action:
                  - glue:GetDatabase
                  - glue:GetTable
                  - glue:GetPartition
                  - glue:GetPartitions
                  - glue:BatchGetPartition
                Resource:
                  - arn:aws:glue:us-east-1:123456789012:catalog
                  - arn:aws:glue:us-east-1:123456789012:database/gold
                  - arn:aws:glue:us-east-1:123456789012:table/gold/*
              - Sid: ReadJobRoles
                Effect: Allow
                Action:
                  - iam:GetRole
                Resource:
                  - arn:aws:iam::123456789012:role/other
                  - arn:aws:iam::123456789012:role/teams/sensor-jobs
              - Sid: ListSchedules
                Effect: Allow
                Action:
                  - scheduler:ListSchedules
                Resource:
                  - "*"
              - Sid: ReadSchedules
                Effect: Allow
                Action:
                  - scheduler:GetSchedule
                Resource:
                  - arn:aws:scheduler:us-east-1:123456789012:schedule/runyard-sensors-prod/*
              - Sid: KeepOutOfSampleRows
                Effect: Deny
                Action:
                  - s3:GetObject
                Resource:
                  - Fn::Sub: ${WarehouseAccessPointArn}/object/warehouse/*/_*.samples/*
  JobRole:
    Condition: ShouldCreateJobRole
    Type: AWS::IAM::Role
    Properties:
      RoleName: sensor-jobs
      Path: /teams/
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Principal:
              Service: emr-serverless.amazonaws.com
            Action:
              - sts:AssumeRole
            Condition:
              StringEquals:
                aws:SourceAccount: "123456789012"
      Policies:
        - PolicyName: runyard
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Sid: ListBuckets
                Effect: Allow
                Action:
                  - s3:ListBucket
                Resource:
                  - arn:aws:s3:::acme-runyard
                  - arn:aws:s3:::acme-builds
                  - arn:aws:s3:::acme-raw
                  - Ref: AccessPointArn5a558b
                  - Ref: WarehouseAccessPointArn
              - Sid: ListUploads
                Effect: Allow
                Action:
                  - s3:ListBucketMultipartUploads
                Resource:
                  - Ref: WarehouseAccessPointArn
                  - arn:aws:s3:::acme-runyard
              - Sid: ReadCodeAndInputs
                Effect: Allow
                Action:
                  - s3:GetObject
                Resource:
                  - arn:aws:s3:::acme-runyard/prod/code/*
                  - arn:aws:s3:::acme-builds/job.py*
                  - arn:aws:s3:::acme-raw/sensors/dt=*
                  - Fn::Sub: ${AccessPointArn5a558b}/object/drop/*
              - Sid: WriteOutputsAndLogs
                Effect: Allow
                Action:
                  - s3:GetObject
                  - s3:PutObject
                  - s3:DeleteObject
                  - s3:AbortMultipartUpload
                  - s3:ListMultipartUploadParts
                Resource:
                  - Fn::Sub: ${WarehouseAccessPointArn}/object/warehouse/*
                  - arn:aws:s3:::acme-runyard/prod/logs/*
                  - arn:aws:s3:::acme-runyard/prod/checkpoints/*
                  - Fn::Sub: ${WarehouseAccessPointArn}/object/warehouse_$folder$*
                  - arn:aws:s3:::acme-runyard/prod/logs_$folder$*
                  - arn:aws:s3:::acme-runyard/prod/checkpoints_$folder$*
              - Sid: KeepOutOfTheLedger
                Effect: Deny
                Action:
                  - s3:*
                Resource:
                  - arn:aws:s3:::acme-runyard/prod/ledger/*
                  - arn:aws:s3:::acme-runyard/prod/cache/*
              - Sid: KeepCodeAsItIs
                Effect: Deny
                Action:
                  - s3:PutObject
                  - s3:DeleteObject
                Resource:
                  - arn:aws:s3:::acme-runyard/prod/code/*
              - Sid: LookUpTables
                Effect: Allow
                Action:
                  - glue:GetDatabase
                  - glue:GetTable
                  - glue:GetPartition
                  - glue:GetPartitions
                  - glue:BatchGetPartition
                  - glue:GetDatabases
                  - glue:GetTables
                  - glue:GetUserDefinedFunctions
                Resource:
                  - arn:aws:glue:us-east-1:123456789012:catalog
                  - arn:aws:glue:us-east-1:123456789012:database/default
                  - arn:aws:glue:us-east-1:123456789012:table/default/*
                  - arn:aws:glue:us-east-1:123456789012:database/reference
                  - arn:aws:glue:us-east-1:123456789012:table/reference/*
              - Sid: FindLogGroups
                Effect: Allow
                Action:
                  - logs:DescribeLogGroups
                Resource:
                  - "*"
              - Sid: WriteLogGroups
                Effect: Allow
                Action:
                  - logs:CreateLogGroup
                  - logs:CreateLogStream
                  - logs:DescribeLogStreams
                  - logs:PutLogEvents
                Resource:
                  - arn:aws:logs:us-east-1:123456789012:log-group:/aws/emr-serverless:*
  StateBucket:
    Type: AWS::S3::Bucket
    Condition: ShouldCreateStateBucket
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BucketName: acme-runyard
      BucketEncryption:
        ServerSideEncryptionConfiguration:
          - ServerSideEncryptionByDefault:
              SSEAlgorithm: AES256
      PublicAccessBlockConfiguration:
        BlockPublicAcls: true
        BlockPublicPolicy: true
        IgnorePublicAcls: true
        RestrictPublicBuckets: true
      OwnershipControls:
        Rules:
          - ObjectOwnership: BucketOwnerEnforced
      LifecycleConfiguration:
        Rules:
          - Id: abandoned-uploads
            Status: Enabled
            AbortIncompleteMultipartUpload:
              DaysAfterInitiation: 7
          - Id: old-versions
            Status: Enabled
            NoncurrentVersionExpiration:
              NoncurrentDays: 14
            ExpiredObjectDeleteMarker: true
      VersioningConfiguration:
        Status: Enabled
  StateBucketPolicy:
    Type: AWS::S3::BucketPolicy
    Condition: ShouldCreateStateBucket
    Properties:
      Bucket:
        Ref: StateBucket
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Sid: OnlyOverTls
            Effect: Deny
            Principal: "*"
            Action:
              - s3:*
            Resource:
              - arn:aws:s3:::acme-runyard
              - arn:aws:s3:::acme-runyard/*
            Condition:
              Bool:
                aws:SecureTransport: "false"
  ScheduleGroup:
    Type: AWS::Scheduler::ScheduleGroup
    Properties:
      Name: runyard-sensors-prod
  EventBus:
    Type: AWS::Events::EventBus
    Properties:
      Name: runyard-sensors-prod
  SchedulerRole:
    Type: AWS::IAM::Role
    Properties:
      RoleName: runyard-sensors-prod-scheduler
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Principal:
              Service: scheduler.amazonaws.com
            Action:
              - sts:AssumeRole
            Condition:
              StringEquals:
                aws:SourceAccount: "123456789012"
                aws:SourceArn: arn:aws:scheduler:us-east-1:123456789012:schedule-group/runyard-sensors-prod
      Policies:
        - PolicyName: runyard
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action:
                  - events:PutEvents
                Resource:
                  - Fn::GetAtt:
                      - EventBus
                      - Arn
  ScheduleRule:
    Type: AWS::Events::Rule
    Properties:
      EventBusName:
        Ref: EventBus
      EventPattern:
        source:
          - runyard
      Targets:
        - Id: workflow
          Arn:
            Fn::GetAtt:
              - WorkflowDispatch
              - Arn
          RoleArn:
            Fn::GetAtt:
              - DispatchRole
              - Arn
          Input:
            Fn::Sub: '{"ref":"${Branch}"}'
          RetryPolicy:
            MaximumEventAgeInSeconds: 3600
          DeadLetterConfig:
            Arn:
              Fn::GetAtt:
                - LostWakeUps
                - Arn
  JobRunEndedRule:
    Type: AWS::Events::Rule
    Properties:
      EventPattern:
        source:
          - aws.emr-serverless
        detail-type:
          - EMR Serverless Job Run State Change
        detail:
          state:
            - SUCCESS
            - FAILED
            - CANCELLED
      Targets:
        - Id: workflow
          Arn:
            Fn::GetAtt:
              - WorkflowDispatch
              - Arn
          RoleArn:
            Fn::GetAtt:
              - DispatchRole
              - Arn
          Input:
            Fn::Sub: '{"ref":"${Branch}"}'
          RetryPolicy:
            MaximumEventAgeInSeconds: 3600
          DeadLetterConfig:
            Arn:
              Fn::GetAtt:
                - LostWakeUps
                - Arn
  GitHubConnection:
    Type: AWS::Events::Connection
    Properties:
      AuthorizationType: API_KEY
      AuthParameters:
        ApiKeyAuthParameters:
          ApiKeyName: Authorization
          ApiKeyValue:
            Fn::Sub: Bearer ${GitHubToken}
  WorkflowDispatch:
    Type: AWS::Events::ApiDestination
    Properties:
      ConnectionArn:
        Fn::GetAtt:
          - GitHubConnection
          - Arn
      HttpMethod: POST
      InvocationEndpoint:
        Fn::Sub: https://api.github.com/repos/${GitHubOwner}/${GitHubRepository}/actions/workflows/${Workflow}/dispatches
      InvocationRateLimitPerSecond: 1
  DispatchRole:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Principal:
              Service: events.amazonaws.com
            Action:
              - sts:AssumeRole
      Policies:
        - PolicyName: runyard
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action:
                  - events:InvokeApiDestination
                Resource:
                  - Fn::GetAtt:
                      - WorkflowDispatch
                      - Arn
  LostWakeUps:
    Type: AWS::SQS::Queue
    Properties:
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 86400
  LostWakeUpsPolicy:
    Type: AWS::SQS::QueuePolicy
    Properties:
      Queues:
        - Ref: LostWakeUps
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Principal:
              Service: events.amazonaws.com
            Action:
              - sqs:SendMessage
            Resource:
              - Fn::GetAtt:
                  - LostWakeUps
                  - Arn
            Condition:
              ArnEquals:
                aws:SourceArn:
                  - Fn::GetAtt:
                      - ScheduleRule
                      - Arn
                  - Fn::GetAtt:
                      - JobRunEndedRule
                      - Arn
  LostWakeUpsAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: GitHub refused a wake-up, most likely because the token has expired. Runs are late, not lost.
      Namespace: AWS/SQS
      MetricName: ApproximateNumberOfMessagesVisible
      Dimensions:
        - Name: QueueName
          Value:
            Fn::GetAtt:
              - LostWakeUps
              - QueueName
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching
      AlarmActions:
        - Ref: AlarmTopic
      OKActions:
        - Ref: AlarmTopic
  AlarmTopic:
    Type: AWS::SNS::Topic
    Properties:
      DisplayName: Runyard
  AlarmSubscription:
    Type: AWS::SNS::Subscription
    Condition: HasAlarmEmail
    Properties:
      TopicArn:
        Ref: AlarmTopic
      Protocol: email
      Endpoint:
        Ref: AlarmEmail
  PassesStoppedAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: No pass of sensors has reached prod. Is the Reconcile workflow disabled, or failing?
      Namespace: Runyard
      MetricName: Passes
      Dimensions:
        - Name: Catalog
          Value: sensors
        - Name: Environment
          Value: prod
      Statistic: Sum
      Period: 3600
      EvaluationPeriods:
        Ref: HoursWithoutAPass
      ComparisonOperator: LessThanThreshold
      Threshold: 1
      TreatMissingData: breaching
      AlarmActions:
        - Ref: AlarmTopic
      OKActions:
        - Ref: AlarmTopic
  Dashboard:
    Type: AWS::CloudWatch::Dashboard
    Properties:
      DashboardName: runyard-sensors-prod
      DashboardBody: "{\"widgets\":[{\"type\":\"metric\",\"width\":12,\"height\":6,\"properties\":{\"title\":\"Passes an hour\",\"region\":\"us-east-1\",\"view\":\"timeSeries\",\"metrics\":[[\"Runyard\",\"Passes\",\"Catalog\",\"sensors\",\"Environment\",\"prod\"]],\"stat\":\"Sum\",\"period\":3600}},{\"type\":\"metric\",\"width\":12,\"height\":6,\"properties\":{\"title\":\"Job runs that ended\",\"region\":\"us-east-1\",\"view\":\"timeSeries\",\"metrics\":[[{\"id\":\"successjobs\",\"expression\":\"SEARCH('Namespace=\\\"AWS/EMRServerless\\\" MetricName=\\\"SuccessJobs\\\"', 'Sum', 300)\"}],[{\"id\":\"failedjobs\",\"expression\":\"SEARCH('Namespace=\\\"AWS/EMRServerless\\\" MetricName=\\\"FailedJobs\\\"', 'Sum', 300)\"}],[{\"id\":\"cancelledjobs\",\"expression\":\"SEARCH('Namespace=\\\"AWS/EMRServerless\\\" MetricName=\\\"CancelledJobs\\\"', 'Sum', 300)\"}]]}},{\"type\":\"metric\",\"width\":12,\"height\":6,\"properties\":{\"title\":\"Open job runs\",\"region\":\"us-east-1\",\"view\":\"timeSeries\",\"metrics\":[[{\"id\":\"pendingjobs\",\"expression\":\"SEARCH('Namespace=\\\"AWS/EMRServerless\\\" MetricName=\\\"PendingJobs\\\"', 'Maximum', 300)\"}],[{\"id\":\"scheduledjobs\",\"expression\":\"SEARCH('Namespace=\\\"AWS/EMRServerless\\\" MetricName=\\\"ScheduledJobs\\\"', 'Maximum', 300)\"}],[{\"id\":\"runningjobs\",\"expression\":\"SEARCH('Namespace=\\\"AWS/EMRServerless\\\" MetricName=\\\"RunningJobs\\\"', 'Maximum', 300)\"}]]}},{\"type\":\"metric\",\"width\":12,\"height\":6,\"properties\":{\"title\":\"Workers\",\"region\":\"us-east-1\",\"view\":\"timeSeries\",\"metrics\":[[{\"id\":\"runningworkercount\",\"expression\":\"SEARCH('Namespace=\\\"AWS/EMRServerless\\\" MetricName=\\\"RunningWorkerCount\\\"', 'Maximum', 300)\"}],[{\"id\":\"idleworkercount\",\"expression\":\"SEARCH('Namespace=\\\"AWS/EMRServerless\\\" MetricName=\\\"IdleWorkerCount\\\"', 'Maximum', 300)\"}]]}},{\"type\":\"metric\",\"width\":12,\"height\":6,\"properties\":{\"title\":\"vCPUs, in use and allowed\",\"region\":\"us-east-1\",\"view\":\"timeSeries\",\"metrics\":[[{\"id\":\"cpuallocated\",\"expression\":\"SEARCH('Namespace=\\\"AWS/EMRServerless\\\" MetricName=\\\"CPUAllocated\\\"', 'Maximum', 300)\"}],[{\"id\":\"maxcpuallowed\",\"expression\":\"SEARCH('Namespace=\\\"AWS/EMRServerless\\\" MetricName=\\\"MaxCPUAllowed\\\"', 'Maximum', 300)\"}]]}},{\"type\":\"metric\",\"width\":12,\"height\":6,\"properties\":{\"title\":\"Memory in GB, in use and allowed\",\"region\":\"us-east-1\",\"view\":\"timeSeries\",\"metrics\":[[{\"id\":\"memoryallocated\",\"expression\":\"SEARCH('Namespace=\\\"AWS/EMRServerless\\\" MetricName=\\\"MemoryAllocated\\\"', 'Maximum', 300)\"}],[{\"id\":\"maxmemoryallowed\",\"expression\":\"SEARCH('Namespace=\\\"AWS/EMRServerless\\\" MetricName=\\\"MaxMemoryAllowed\\\"', 'Maximum', 300)\"}]]}}]}"
Outputs:
  DeployRole:
    Description: For the repository variable RUNYARD_DEPLOY_ROLE
    Value:
      Fn::GetAtt:
        - DeployRole
        - Arn
  PlanRole:
    Description: For the repository variable RUNYARD_PLAN_ROLE
    Value:
      Fn::GetAtt:
        - PlanRole
        - Arn
  Region:
    Description: For the repository variable RUNYARD_REGION
    Value:
      Ref: AWS::Region
  AlarmTopic:
    Description: Subscribe to it to hear of the alarms
    Value:
      Ref: AlarmTopic
