import { UserError } from '@runyard/core';

/** Splits by text alone: a location is never percent-encoded, so `URL` would change it. */
export function splitLocation(location: string): { Bucket: string; Key: string } {
  const [, Bucket, Key = ''] = /^s3[an]?:\/\/([^/]+)(?:\/(.*))?$/s.exec(location) ?? [];
  if (Bucket === undefined) throw new UserError(`${location} is not an s3:// location`);
  return { Bucket, Key };
}

/** An alias serves data calls like a bucket, but cannot be created, configured or named in a policy. */
export function isAccessPointAlias(bucket: string): boolean {
  return bucket.endsWith('-s3alias');
}
