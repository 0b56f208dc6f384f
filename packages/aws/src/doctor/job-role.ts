import { GetRoleCommand, IAMClient } from '@aws-sdk/client-iam';
import { UserError } from '@runyard/core';
import type { Health } from '@runyard/insights';
import { EMR_SERVICE } from '../bootstrap/policies.ts';
import type { ClientConfig } from '../clients.ts';
import { attempt, orOn } from '../errors.ts';

interface Trust {
  Effect?: string;
  Principal?: { Service?: string | string[] };
}

/** That it exists and that EMR Serverless may assume it. What it may do then shows only in a job run. */
export async function checkJobRole(config: ClientConfig, arn: string): Promise<string | Health> {
  const command = new GetRoleCommand({ RoleName: arn.slice(arn.lastIndexOf('/') + 1) });
  const reply = await attempt(`read the role ${arn}`, () =>
    new IAMClient(config)
      .send(command)
      .catch(orOn(['NoSuchEntity', 'NoSuchEntityException'], undefined))
      .catch(orOn(['AccessDenied', 'AccessDeniedException'], 'denied' as const)),
  );
  if (reply === 'denied') {
    return {
      status: 'warning',
      detail: `${arn} could not be read`,
      fix: 'Allow iam:GetRole on it to have it checked.',
    };
  }
  if (reply?.Role?.Arn !== arn) {
    throw new UserError(`The role ${arn} does not exist`, {
      hint: 'Correct `executionRole`, or deploy the template that `runyard bootstrap` prints.',
    });
  }
  const document = decodeURIComponent(reply.Role.AssumeRolePolicyDocument ?? '{}');
  const { Statement = [] } = JSON.parse(document) as { Statement?: Trust | Trust[] };
  const trusted = [Statement]
    .flat()
    .flatMap(({ Effect, Principal }) => (Effect === 'Allow' && Principal?.Service) || []);
  if (trusted.includes(EMR_SERVICE)) return arn;
  throw new UserError(`EMR Serverless may not assume the role ${arn}`, {
    hint: `Add the service ${EMR_SERVICE} to its trust policy.`,
  });
}
