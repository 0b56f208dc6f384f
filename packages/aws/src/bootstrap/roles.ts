import { arnIn, resourceNames } from '../names.ts';
import {
  arnOf,
  isGiven,
  merged,
  OUTLIVES_THE_STACK,
  policyDocument,
  ref,
  sub,
  switchFor,
  type Resource,
  type Sections,
  type Statement,
  type StackValue,
} from './cloudformation.ts';
import type { Needs } from './needs.ts';
import { deployPolicy, EMR_SERVICE, jobPolicy, planPolicy } from './policies.ts';

/** The defaults of the template's parameters. One that is left out has to be given when the stack is deployed. */
export interface GitHubRepository {
  owner?: string;
  name?: string;
  branch?: string;
}

const ISSUER = 'token.actions.githubusercontent.com';
const AUDIENCE = 'sts.amazonaws.com';

/** The two roles that the workflows assume, and GitHub as the provider of their identity. */
export function workflowRoles(needs: Needs, repository: GitHubRepository): Sections {
  const { environment } = needs;
  const names = resourceNames(needs.catalog, environment.name);
  const onBranch = subjects('ref:refs/heads/${Branch}');
  // Any branch may name an environment unless its rules forbid that, so none is trusted until the user says so.
  const deployers = { 'Fn::If': ['HasGitHubEnvironment', subjects('environment:${GitHubEnvironment}'), onBranch] };
  const existingProvider = arnIn(environment, 'iam', `oidc-provider/${ISSUER}`);
  const trusting = (subject: StackValue): Statement => ({
    Effect: 'Allow',
    Principal: { Federated: { 'Fn::If': ['ShouldCreateOidcProvider', ref('OidcProvider'), existingProvider] } },
    Action: ['sts:AssumeRoleWithWebIdentity'],
    Condition: { StringEquals: { [`${ISSUER}:aud`]: AUDIENCE }, StringLike: { [`${ISSUER}:sub`]: subject } },
  });

  return merged([
    {
      Parameters: repositoryParameters(repository),
      Conditions: { HasGitHubEnvironment: isGiven('GitHubEnvironment') },
    },
    switchFor(
      'CreateOidcProvider',
      'Set to false if the account trusts GitHub Actions already. It can do so only once',
    ),
    {
      Resources: {
        OidcProvider: {
          Type: 'AWS::IAM::OIDCProvider',
          Condition: 'ShouldCreateOidcProvider',
          ...OUTLIVES_THE_STACK,
          Properties: { Url: `https://${ISSUER}`, ClientIdList: [AUDIENCE] },
        },
        DeployRole: role({ RoleName: names.deployRole }, trusting(deployers), deployPolicy(needs)),
        PlanRole: role(
          { RoleName: names.planRole },
          trusting([...subjects('pull_request'), ...onBranch]),
          planPolicy(needs),
        ),
      },
      Outputs: {
        DeployRole: { Description: 'For the repository variable RUNYARD_DEPLOY_ROLE', Value: arnOf('DeployRole') },
        PlanRole: { Description: 'For the repository variable RUNYARD_PLAN_ROLE', Value: arnOf('PlanRole') },
        Region: { Description: 'For the repository variable RUNYARD_REGION', Value: ref('AWS::Region') },
      },
    },
  ]);
}

/** The environment's `executionRole`. A job that names another brings its own. */
export function jobRole(needs: Needs): Sections {
  const { account, executionRole } = needs.environment;
  const [, Path = '/', RoleName = ''] = /:role(\/(?:.*\/)?)([^/]+)$/.exec(executionRole) ?? [];
  const trust = trustingService(EMR_SERVICE, { 'aws:SourceAccount': account });
  return {
    ...switchFor('CreateJobRole', `Set to false if the role ${RoleName} exists already`),
    Resources: { JobRole: { Condition: 'ShouldCreateJobRole', ...role({ RoleName, Path }, trust, jobPolicy(needs)) } },
  };
}

export function role(naming: { RoleName?: string; Path?: string }, trust: Statement, grants: Statement[]): Resource {
  return {
    Type: 'AWS::IAM::Role',
    Properties: {
      ...naming,
      AssumeRolePolicyDocument: policyDocument([trust]),
      Policies: [{ PolicyName: 'runyard', PolicyDocument: policyDocument(grants) }],
    },
  };
}

export function trustingService(Service: string, onlyIf?: Record<string, string>): Statement {
  const condition = onlyIf && { Condition: { StringEquals: onlyIf } };
  return { Effect: 'Allow', Principal: { Service }, Action: ['sts:AssumeRole'], ...condition };
}

/** Repositories created, renamed or transferred since July 2026 put ids beside the names. Both forms are trusted. */
function subjects(context: string): StackValue[] {
  return [
    sub(`repo:\${GitHubOwner}/\${GitHubRepository}:${context}`),
    sub(`repo:\${GitHubOwner}@\${GitHubOwnerId}/\${GitHubRepository}@\${GitHubRepositoryId}:${context}`),
  ];
}

/** The patterns keep wildcards out of the trust policy, but for the two ids. */
function repositoryParameters({ owner, name, branch = 'main' }: GitHubRepository): Record<string, object> {
  const text = (Description: string, AllowedPattern: string, Default?: string): object => ({
    Type: 'String',
    Description,
    AllowedPattern,
    ...(Default !== undefined && { Default }),
  });
  return {
    GitHubOwner: text('The user or organization that owns the repository, in its exact case', '[\\w-]+', owner),
    GitHubRepository: text("The repository's name, in its exact case", '[\\w.-]+', name),
    GitHubOwnerId: text("The owner's numeric id, or * for any", '[0-9]+|\\*', '*'),
    GitHubRepositoryId: text("The repository's numeric id, or * for any", '[0-9]+|\\*', '*'),
    Branch: text('The branch that deploys', '[\\w./-]+', branch),
    GitHubEnvironment: text(
      'If the deploying jobs name a GitHub environment, its name. It is then trusted in place of the branch',
      '[\\w .-]*',
      '',
    ),
  };
}
