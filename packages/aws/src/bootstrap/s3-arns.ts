import { digest, partitionOf } from '../names.ts';
import { isAccessPointAlias, splitLocation } from '../s3-location.ts';
import { ref, sub, type Sections, type StackValue } from './cloudformation.ts';
import type { Needs } from './needs.ts';

// An access point's alias cannot appear in a policy, and does not give its ARN away. So each ARN is a parameter.

export function accessPointParameters(needs: Needs): Sections {
  const { environment, jobReads, jobWrites, awaited, logLocations } = needs;
  const locations = [environment.warehouse, ...jobReads, ...jobWrites, ...awaited, ...logLocations];
  const aliases = bucketsOf(locations).filter(isAccessPointAlias);
  const parameter = (alias: string): object => ({
    Type: 'String',
    Description: `The ARN of the access point whose alias is ${alias}`,
    AllowedPattern: 'arn:aws[a-z-]*:s3:[a-z0-9-]+:[0-9]{12}:accesspoint/[a-z0-9-]+',
  });
  return { Parameters: Object.fromEntries(aliases.map((alias) => [parameterFor(needs, alias), parameter(alias)])) };
}

/** What `s3:ListBucket` is granted on. */
export function bucketArns(needs: Needs, locations: string[]): StackValue[] {
  return bucketsOf(locations).map((bucket) =>
    isAccessPointAlias(bucket) ? ref(parameterFor(needs, bucket)) : bucketArn(needs, bucket),
  );
}

/** Every object whose location starts with one of these. */
export function objectArns(needs: Needs, prefixes: string[]): StackValue[] {
  return prefixes.map((prefix) => {
    const { Bucket, Key } = splitLocation(prefix);
    return isAccessPointAlias(Bucket)
      ? sub(`\${${parameterFor(needs, Bucket)}}/object/${Key}*`)
      : `${bucketArn(needs, Bucket)}/${Key}*`;
  });
}

export function bucketArn({ environment }: Needs, bucket: string): string {
  return `arn:${partitionOf(environment.region)}:s3:::${bucket}`;
}

function bucketsOf(locations: string[]): string[] {
  return [...new Set(locations.map((location) => splitLocation(location).Bucket))];
}

function parameterFor({ environment }: Needs, alias: string): string {
  const isWarehouse = alias === splitLocation(environment.warehouse).Bucket;
  return isWarehouse ? 'WarehouseAccessPointArn' : `AccessPointArn${digest(alias, 6)}`;
}
