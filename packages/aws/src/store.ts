import {
  DeleteObjectCommand,
  DeleteObjectsCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  S3Client,
} from '@aws-sdk/client-s3';
import { PortError, type Store, type StoredObject, type WriteCondition, type WriteResult } from '@runyard/reconciler';
import pRetry from 'p-retry';
import type { ClientConfig } from './clients.ts';
import { attempt, codeOf, orOn, portError, statusOf } from './errors.ts';
import { splitLocation } from './s3-location.ts';

const KEYS_A_DELETE = 1000;

export async function s3Client(config: ClientConfig): Promise<S3Client> {
  const hasOwnEndpoint = (await new S3Client(config).config.serviceConfiguredEndpoint?.()) !== undefined;
  return new S3Client({
    ...config,
    // With a host name for an endpoint, the SDK would otherwise put the bucket in front of it.
    forcePathStyle: hasOwnEndpoint,
    followRegionRedirects: true,
    // Some servers that stand in for S3 send the whole object's checksum with a range, which can never match it.
    ...(hasOwnEndpoint && { responseChecksumValidation: 'WHEN_REQUIRED' }),
  });
}

/** The `Store` on S3. The SDK owns the retries, but for a 409, which it does not retry. */
export class S3Store implements Store {
  readonly #s3: S3Client;

  constructor(s3: S3Client) {
    this.#s3 = s3;
  }

  get(location: string): Promise<{ body: Uint8Array; version: string } | undefined> {
    const command = new GetObjectCommand(splitLocation(location));
    return attempt(`read ${location}`, async () => {
      const reply = await this.#s3.send(command).catch(orOn(['NoSuchKey'], undefined));
      return reply?.Body && { body: await reply.Body.transformToByteArray(), version: reply.ETag ?? '' };
    });
  }

  head(location: string): Promise<StoredObject | undefined> {
    const object = splitLocation(location);
    return attempt(`read ${location}`, async () => {
      try {
        const { ContentLength, ...reply } = await this.#s3.send(new HeadObjectCommand(object));
        return storedObject(location, { ...reply, Size: ContentLength });
      } catch (error) {
        const status = statusOf(error);
        if (status === 404) return undefined;
        // The reply to a HEAD has no body, so only a GET can tell expired credentials from a denial.
        if (status === 400 || status === 403) await this.readRange(location, 0, 1);
        throw error;
      }
    });
  }

  async readRange(location: string, start: number, end: number): Promise<Uint8Array> {
    // S3 ignores a range that runs backwards, and would send the whole object.
    if (end <= start) return new Uint8Array();
    const command = new GetObjectCommand({ ...splitLocation(location), Range: `bytes=${start}-${end - 1}` });
    return attempt(`read ${location}`, async () => {
      const reply = await this.#s3.send(command).catch(orOn(['InvalidRange'], undefined));
      return (await reply?.Body?.transformToByteArray()) ?? new Uint8Array();
    });
  }

  async *stream(location: string, start = 0): AsyncIterable<Uint8Array> {
    const command = new GetObjectCommand({ ...splitLocation(location), Range: start ? `bytes=${start}-` : undefined });
    try {
      const reply = await this.#s3.send(command).catch(orOn(['InvalidRange'], undefined));
      if (reply?.Body) yield* reply.Body as AsyncIterable<Uint8Array>;
    } catch (error) {
      throw portError(`read ${location}`, error);
    }
  }

  async list(prefix: string): Promise<StoredObject[]> {
    if (!prefix.endsWith('/')) throw new Error(`${prefix} would also list the folders whose names start alike`);
    const { Bucket, Key: Prefix } = splitLocation(prefix);
    const objects: StoredObject[] = [];
    let ContinuationToken: string | undefined;
    do {
      const command = new ListObjectsV2Command({ Bucket, Prefix, ContinuationToken });
      const page = await attempt(`list ${prefix}`, () => this.#s3.send(command));
      for (const object of page.Contents ?? []) {
        objects.push(storedObject(prefix + (object.Key ?? '').slice(Prefix.length), object));
      }
      ContinuationToken = page.NextContinuationToken;
    } while (ContinuationToken);
    // S3 sorts by UTF-8 bytes, and not every kind of access point promises even that.
    return objects.sort((a, b) => (a.location < b.location ? -1 : 1));
  }

  put(location: string, body: Uint8Array, condition?: WriteCondition): Promise<WriteResult> {
    const command = new PutObjectCommand({
      ...splitLocation(location),
      Body: body,
      IfNoneMatch: condition?.kind === 'absent' ? '*' : undefined,
      IfMatch: condition?.kind === 'unchanged' ? condition.version : undefined,
    });
    return attempt(`write ${location}`, () =>
      afterRaces(() => this.#s3.send(command)).then(
        ({ ETag = '' }): WriteResult => ({ kind: 'written', version: ETag }),
        orOn<WriteResult>(['PreconditionFailed', 'NoSuchKey'], { kind: 'conflict' }),
      ),
    );
  }

  async removeIfUnchanged(location: string, version: string): Promise<void> {
    const command = new DeleteObjectCommand({ ...splitLocation(location), IfMatch: version });
    await attempt(`delete ${location}`, () =>
      afterRaces(() => this.#s3.send(command)).catch(orOn(['PreconditionFailed', 'NoSuchKey'], undefined)),
    );
  }

  async remove(locations: readonly string[]): Promise<void> {
    const objects = locations.map(splitLocation);
    for (const Bucket of new Set(objects.map((object) => object.Bucket))) {
      const keys = objects.filter((object) => object.Bucket === Bucket).map(({ Key }) => ({ Key }));
      while (keys.length > 0) await this.#removeBatch(Bucket, keys.splice(0, KEYS_A_DELETE));
    }
  }

  async #removeBatch(Bucket: string, Objects: { Key: string }[]): Promise<void> {
    const command = new DeleteObjectsCommand({ Bucket, Delete: { Objects, Quiet: true } });
    const { Errors = [] } = await attempt(`delete from s3://${Bucket}/`, () => this.#s3.send(command));
    const [first, ...others] = Errors.filter(({ Code }) => Code !== 'NoSuchKey');
    if (!first) return;
    const what = `s3://${Bucket}/${first.Key}${others.length > 0 ? ` and ${others.length} more` : ''}`;
    const kind = first.Code === 'AccessDenied' ? 'refused' : 'transient';
    throw new PortError(kind, `Could not delete ${what}: ${first.Code}: ${first.Message}`);
  }
}

/** A 409 says that another conditional write was under way. Sent again, this one either wins or gets its 412. */
function afterRaces<Result>(send: () => Promise<Result>): Promise<Result> {
  return pRetry(send, {
    ...{ retries: 4, minTimeout: 50, randomize: true },
    shouldRetry: ({ error }) => codeOf(error) === 'ConditionalRequestConflict',
  });
}

function storedObject(location: string, object: { Size?: number; ETag?: string; LastModified?: Date }): StoredObject {
  const { Size = 0, ETag = '', LastModified = new Date(0) } = object;
  return { location, size: Size, version: ETag, modifiedAt: LastModified.toISOString() };
}
