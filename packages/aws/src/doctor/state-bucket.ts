import { randomUUID } from 'node:crypto';
import { HeadBucketCommand, type S3Client } from '@aws-sdk/client-s3';
import type { AwsEnvironment } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import type { Store, WriteCondition, WriteResult } from '@runyard/reconciler';
import { checkBucket } from '../access.ts';
import { attempt } from '../errors.ts';
import { splitLocation } from '../s3-location.ts';

export async function checkStateBucket(s3: S3Client, { state, region }: AwsEnvironment): Promise<string> {
  await checkBucket(s3, state);
  const { Bucket } = splitLocation(state);
  const { BucketRegion = region } = await attempt(`open ${state}`, () => s3.send(new HeadBucketCommand({ Bucket })));
  if (BucketRegion === region) return state;
  throw new UserError(
    `The bucket ${Bucket} is in ${BucketRegion}, and EMR Serverless writes logs only within ${region}`,
    {
      hint: `Point \`state\` at a bucket in ${region}.`,
    },
  );
}

/** The ledger and the lease rest on these. The probe is the only thing that `doctor` writes, and it is removed. */
export async function checkConditionalWrites(store: Store, { state }: AwsEnvironment): Promise<string> {
  const probe = `${state}doctor/${randomUUID()}`;
  const write = (condition: WriteCondition): Promise<WriteResult> =>
    store.put(probe, Buffer.from(randomUUID()), condition);
  const first = await write({ kind: 'absent' });
  try {
    if (first.kind === 'written') {
      const unchanged = { kind: 'unchanged', version: first.version } as const;
      const results = [await write({ kind: 'absent' }), await write(unchanged), await write(unchanged)];
      if (results.map(({ kind }) => kind).join() === 'conflict,written,conflict') return 'a stale write is refused';
    }
  } finally {
    await store.remove([probe]);
  }
  throw new UserError(`${state} does not honour conditional writes, so two passes could overwrite each other`, {
    hint: 'Point `state` at a regular S3 bucket.',
  });
}
