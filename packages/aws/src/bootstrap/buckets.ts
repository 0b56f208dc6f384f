import { isAccessPointAlias, splitLocation } from '../s3-location.ts';
import { merged, OUTLIVES_THE_STACK, policyDocument, ref, switchFor, type Sections } from './cloudformation.ts';
import type { Needs } from './needs.ts';
import { bucketArn } from './s3-arns.ts';

/** Spark leaves these behind when a worker dies. No listing shows them, and they are billed. */
const ABANDONED_UPLOADS = {
  Id: 'abandoned-uploads',
  Status: 'Enabled',
  AbortIncompleteMultipartUpload: { DaysAfterInitiation: 7 },
};
const OLD_VERSIONS = {
  Id: 'old-versions',
  Status: 'Enabled',
  NoncurrentVersionExpiration: { NoncurrentDays: 14 },
  ExpiredObjectDeleteMarker: true,
};

export function buckets(needs: Needs): Sections {
  const state = splitLocation(needs.environment.state).Bucket;
  const warehouse = splitLocation(needs.environment.warehouse).Bucket;
  const needsOwnBucket = warehouse !== state && !isAccessPointAlias(warehouse);
  return merged([
    // Versions let a ledger that was deleted by mistake be brought back.
    bucket(needs, 'StateBucket', state, { isVersioned: true }),
    needsOwnBucket ? bucket(needs, 'WarehouseBucket', warehouse, { isVersioned: false }) : {},
  ]);
}

function bucket(needs: Needs, id: string, BucketName: string, { isVersioned }: { isVersioned: boolean }): Sections {
  const Condition = `ShouldCreate${id}`;
  const arn = bucketArn(needs, BucketName);
  return {
    ...switchFor(`Create${id}`, `Set to false if the bucket ${BucketName} exists already`),
    Resources: {
      [id]: {
        Type: 'AWS::S3::Bucket',
        Condition,
        ...OUTLIVES_THE_STACK,
        Properties: {
          BucketName,
          BucketEncryption: {
            ServerSideEncryptionConfiguration: [{ ServerSideEncryptionByDefault: { SSEAlgorithm: 'AES256' } }],
          },
          PublicAccessBlockConfiguration: {
            BlockPublicAcls: true,
            BlockPublicPolicy: true,
            IgnorePublicAcls: true,
            RestrictPublicBuckets: true,
          },
          OwnershipControls: { Rules: [{ ObjectOwnership: 'BucketOwnerEnforced' }] },
          LifecycleConfiguration: { Rules: isVersioned ? [ABANDONED_UPLOADS, OLD_VERSIONS] : [ABANDONED_UPLOADS] },
          ...(isVersioned && { VersioningConfiguration: { Status: 'Enabled' } }),
        },
      },
      [`${id}Policy`]: {
        Type: 'AWS::S3::BucketPolicy',
        Condition,
        Properties: {
          Bucket: ref(id),
          PolicyDocument: policyDocument([
            {
              Sid: 'OnlyOverTls',
              Effect: 'Deny',
              Principal: '*',
              Action: ['s3:*'],
              Resource: [arn, `${arn}/*`],
              Condition: { Bool: { 'aws:SecureTransport': 'false' } },
            },
          ]),
        },
      },
    },
  };
}
