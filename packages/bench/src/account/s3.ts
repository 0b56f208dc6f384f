import { ServiceError, type MemoryStore } from '@runyard/testkit';
import type { Call, Request, Response } from '@runyard/testkit/front';

const KEYS_A_PAGE = 1000;

interface S3Input {
  Bucket: string;
  Key: string;
  IfMatch?: string;
  IfNoneMatch?: string;
}

/** Answers the calls of a pass from a `MemoryStore`. The generated keys need no escaping. */
export async function serveS3(store: MemoryStore, { action, input }: Call, request: Request): Promise<Response> {
  const { Bucket, Key, IfMatch, IfNoneMatch } = input as unknown as S3Input;
  const location = `s3://${Bucket}/${Key}`;
  if (action === 'ListObjectsV2') return listing(store, location, new URLSearchParams(request.target.split('?')[1]));

  const object = await store.head(location);
  if ((IfMatch && IfMatch !== object?.version) || (IfNoneMatch && object)) {
    throw new ServiceError('PreconditionFailed', 412, 'A precondition did not hold.');
  }
  if (action === 'PutObject') return reply(200, { etag: store.write(location, request.body) });
  if (action === 'DeleteObject') {
    store.erase(location);
    return reply(204, {});
  }
  if (action !== 'GetObject' && action !== 'HeadObject') throw new Error(`The benchmark's S3 has no ${action}.`);
  if (!object) throw new ServiceError('NoSuchKey', 404, 'The specified key does not exist.');
  const [, first = 0, last = Infinity] = /^bytes=(\d+)-(\d+)?$/.exec(request.headers.range ?? '') ?? [];
  const body = await store.readRange(location, Number(first), Number(last) + 1);
  return reply(request.headers.range ? 206 : 200, { etag: object.version }, body);
}

async function listing(store: MemoryStore, bucket: string, query: URLSearchParams): Promise<Response> {
  const all = store.below(bucket + (query.get('prefix') ?? ''));
  const start = Number(query.get('continuation-token') ?? 0);
  const end = start + Number(query.get('max-keys') ?? KEYS_A_PAGE);
  const objects = await Promise.all(all.slice(start, end).map((location) => store.head(location)));
  const contents = objects
    .filter((object) => object !== undefined)
    .map(({ location, modifiedAt, version, size }) => {
      const fields = { Key: location.slice(bucket.length), LastModified: modifiedAt, ETag: version, Size: size };
      return elements({ Contents: elements({ ...fields, StorageClass: 'STANDARD' }) });
    });
  const next = end < all.length ? elements({ NextContinuationToken: end }) : '';
  return reply(200, {}, Buffer.from(elements({ ListBucketResult: contents.join('') + next })));
}

export function elements(fields: Record<string, string | number>): string {
  return Object.entries(fields)
    .map(([name, text]) => `<${name}>${text}</${name}>`)
    .join('');
}

function reply(status: number, headers: Response['headers'], body: Uint8Array = new Uint8Array()): Response {
  return { status, headers: { ...headers, 'content-length': String(body.length) }, body: Buffer.from(body) };
}
