import { isDeepStrictEqual } from 'node:util';
import { MARK } from '@runyard/catalog';
import { DEFAULT_QUEUE, defaultAt, isBlock, OUTPUT_ONLY, supports } from '@runyard/emr';
import { type Fields, isEmpty, present, type Remarks } from './outcome.ts';
import type { AwsRequest } from './read-requests.ts';
import { RequestReader } from './request-reader.ts';

const DESCRIBING = ['applicationId', 'arn', 'state', 'stateDetails', 'createdAt', 'updatedAt'];

/** An application's fields are AWS's own, so they carry over, and the schema names any that it does not know. */
export function applicationDefinition({ fields, described }: AwsRequest, name: string, remarks: Remarks): Fields {
  const reader = new RequestReader(fields, remarks);
  reader.ignore(described ? DESCRIBING : []);
  const releaseLabel = reader.text('releaseLabel') ?? '';
  const type = reader.text('type')?.toUpperCase();
  const adopt = described && canAdopt(fields, name, remarks);
  const tags = reader.tags();
  reader.ignore(['name']);

  const settings = Object.entries(reader.rest()).map(([field, value]): [string, unknown] => [
    field,
    shorten(field, value, described ? releaseLabel : undefined),
  ]);
  const { schedulerConfiguration: queue } = fields;
  const hasQueueByDefault = supports(releaseLabel, 'queueingByDefault') === true;
  const isFilledIn = described && hasQueueByDefault && isDeepStrictEqual(queue, DEFAULT_QUEUE);
  return {
    ...present({
      kind: 'Application',
      name,
      adopt: adopt || undefined,
      releaseLabel,
      type: type === 'SPARK' ? undefined : type,
      ...Object.fromEntries(settings),
      ...(isFilledIn && { schedulerConfiguration: undefined }),
      tags,
    }),
    ...(hasQueueByDefault && isBlock(queue) && isEmpty(queue) && { schedulerConfiguration: {} }),
  };
}

function canAdopt({ name: liveName, tags }: Fields, name: string, { notes }: Remarks): boolean {
  if (isBlock(tags) && MARK.catalog in tags) {
    notes.push('The application already belongs to a Runyard catalog, so this definition does not adopt it.');
    return false;
  }
  notes.push(
    liveName === name
      ? 'With "adopt: true", the next apply takes the application over and makes no second one.'
      : 'An application is adopted by its name on AWS, which is not this one. The next apply makes a new application.',
  );
  return liveName === name;
}

/** Spells units briefly. Given the release of a described application, it also drops what the service filled in. */
function shorten(path: string, value: unknown, describedRelease: string | undefined): unknown {
  if (isBlock(value) && !path.endsWith('.encryptionContext')) {
    const kept = Object.entries(value)
      .filter(([key]) => !OUTPUT_ONLY.includes(key))
      .map(([key, item]): [string, unknown] => [key, shorten(`${path}.${key}`, item, describedRelease)]);
    return present(Object.fromEntries(kept));
  }
  const [, amount] = typeof value === 'string' ? (/^(\d+)\s?(?:vcpu|gb)?$/i.exec(value) ?? []) : [];
  if (amount && path.endsWith('.cpu')) return Number(amount);
  // What the service fills in for a disk is not documented, so a disk always stays.
  if (amount && /\.(memory|disk)$/.test(path)) return `${amount}GB`;
  // The schema needs this flag beside the block's other fields, as the API does.
  if (describedRelease === undefined || path.endsWith('cloudWatchLoggingConfiguration.enabled')) return value;
  return value === defaultAt(path, describedRelease) ? undefined : value;
}
