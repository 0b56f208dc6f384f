import { ListObjectsV2Command, type S3Client } from '@aws-sdk/client-s3';
import { GetCallerIdentityCommand, STSClient } from '@aws-sdk/client-sts';
import type { AwsEnvironment } from '@runyard/catalog';
import { PortError } from '@runyard/reconciler';
import type { ClientConfig } from './clients.ts';
import { attempt } from './errors.ts';
import { splitLocation } from './s3-location.ts';

export interface Caller {
  arn: string;
  account: string;
}

export async function identify(config: ClientConfig): Promise<Caller> {
  const identity = await attempt('sign in to AWS', () => new STSClient(config).send(new GetCallerIdentityCommand()));
  return { arn: identity.Arn ?? '', account: identity.Account ?? '' };
}

export function checkAccount(caller: Caller, { name, account }: AwsEnvironment): void {
  if (caller.account === account) return;
  throw new PortError(
    'refused',
    `The AWS credentials are for the account ${caller.account}, but the environment ${name} is in ${account}`,
    { hint: 'Switch to that account, for example with AWS_PROFILE, or correct `account` in the catalog.' },
  );
}

/** By a listing, which an access-point alias serves too, and whose errors have a body that names the cause. */
export async function checkBucket(s3: S3Client, location: string): Promise<void> {
  const { Bucket, Key: Prefix } = splitLocation(location);
  await attempt(`open ${location}`, () => s3.send(new ListObjectsV2Command({ Bucket, Prefix, MaxKeys: 1 })));
}
