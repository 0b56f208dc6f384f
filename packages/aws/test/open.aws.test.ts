import type { AwsEnvironment } from '@runyard/catalog';
import { describe, expect, it, vi } from 'vitest';
import { openAws, openAwsToRead } from '../src/index.ts';
import { useAws } from './account.ts';

const aws = useAws();
const open = (changes: Partial<AwsEnvironment> = {}) =>
  openAws({ ...aws().environment, ...changes }, { catalog: 'sensors' });
const bytes = (text: string) => Buffer.from(text);
const callsOf = (action: string) => aws().calls.filter((call) => call.action === action);
const failure = (kind: string, text: string) => ({ name: 'PortError', kind, message: expect.stringContaining(text) });

describe('opening', () => {
  it('names the caller, and only reads', async () => {
    expect((await open()).caller).toMatch(/^arn:aws:sts::123456789012:/);
    expect(aws().calls.map(({ action }) => action)).toEqual(['GetCallerIdentity', 'ListObjectsV2', 'ListObjectsV2']);
  });

  it('says that there are no credentials', async () => {
    vi.stubEnv('AWS_ACCESS_KEY_ID', '');
    await expect(open()).rejects.toMatchObject(failure('credentials', 'no AWS credentials were found'));
  });

  it("refuses another account's credentials before it touches a bucket", async () => {
    await expect(open({ account: '000011112222' })).rejects.toMatchObject(
      failure('refused', 'prod is in 000011112222'),
    );
    expect(aws().calls).toHaveLength(1);
  });

  it('says that the endpoint is mistyped', async () => {
    vi.stubEnv('AWS_ENDPOINT_URL', aws().endpoint.replace('http://', ''));
    await expect(open()).rejects.toMatchObject(failure('refused', 'the endpoint is not a URL'));
  });

  it('names a missing bucket', async () => {
    await aws().s3.deleteBucket({ Bucket: 'test-lake' });
    await expect(open()).rejects.toMatchObject(
      failure('refused', 's3://test-lake/warehouse/: the bucket does not exist'),
    );
  });

  it('keeps the bucket out of the host name of an endpoint', async () => {
    vi.stubEnv('AWS_ENDPOINT_URL', aws().endpoint.replace('127.0.0.1', 'localhost'));
    await open();
    expect(
      callsOf('ListObjectsV2')
        .map(({ input }) => input.Bucket)
        .sort(),
    ).toEqual(['test-lake', 'test-state']);
  });
});

describe('opening to read', () => {
  const toRead = (changes: Partial<AwsEnvironment> = {}) =>
    openAwsToRead({ ...aws().environment, ...changes }, { catalog: 'sensors' });
  const ledger = () => `${aws().environment.state}ledger/open/`;
  const wrongAccount = failure('refused', 'prod is in 000011112222');

  it('checks nothing while the ledger answers, but does before it asks Glue or EMR Serverless', async () => {
    await aws().write(`${ledger()}deployment.json`, '{}');
    const { store, tables, engine } = await toRead({ account: '000011112222' });
    expect(await store.list(ledger())).toHaveLength(1);
    expect(callsOf('GetCallerIdentity')).toEqual([]);
    await expect(tables.getTable('gold.readings')).rejects.toMatchObject(wrongAccount);
    await expect(engine.getApplication('00a')).rejects.toMatchObject(wrongAccount);
  });

  it('names the wrong account if the ledger is empty, or a call fails', async () => {
    const { store } = await toRead({ account: '000011112222' });
    await expect(store.list(ledger())).rejects.toMatchObject(wrongAccount);
    aws().fail('GetObject', { code: 'AccessDenied', status: 403, message: 'No.' }, 1);
    await expect(store.get(`${ledger()}deployment.json`)).rejects.toMatchObject(wrongAccount);
  });
});

describe('a failure is never taken for an absence', () => {
  it.each([
    ['ExpiredToken', 400, 'credentials', 'the AWS credentials have expired'],
    ['InvalidAccessKeyId', 403, 'credentials', 'AWS refused the credentials'],
    ['AccessDenied', 403, 'refused', 'access denied'],
    ['InternalError', 500, 'transient', 'InternalError'],
  ])('%s', async (code, status, kind, text) => {
    const { store, tables, engine, scheduler } = await open({ wakeUps: true });
    const location = `${aws().environment.state}ledger/a.json`;
    aws().before(() => ({ code, status, message: 'No.' }));
    const results = await Promise.allSettled([
      store.get(location),
      store.list(aws().environment.state),
      tables.getTable('gold.readings'),
      tables.listPartitions('gold.readings'),
      engine.getApplication('00a'),
      engine.listOpenRuns('00a'),
      scheduler!.list(),
    ]);
    for (const result of results) expect(result).toMatchObject({ reason: failure(kind, text) });
    await expect(store.head(location)).rejects.toMatchObject({ kind });
  });

  it('gives a retry one owner', async () => {
    const { store, engine } = await open();
    aws().before(() => 'drop');
    const reads = [store.get(`${aws().environment.state}a`), engine.getApplication('00a')];
    for (const result of await Promise.allSettled(reads)) {
      expect(result).toMatchObject({ reason: failure('transient', 'AWS did not answer') });
    }
    expect([callsOf('GetObject').length, callsOf('GetApplication').length]).toEqual([3, 4]);
  });

  it('says how to get a schedule group that is missing', async () => {
    const { scheduler } = await open({ wakeUps: true });
    await expect(scheduler!.list()).rejects.toMatchObject({
      ...failure('refused', 'the schedule group runyard-sensors-prod does not exist'),
      hint: expect.stringContaining('runyard bootstrap'),
    });
  });
});

describe('S3', () => {
  it('reports its own write as a conflict when the reply was lost', async () => {
    const { store } = await open();
    const location = `${aws().environment.state}a.json`;
    aws().loseReply('PutObject');
    expect(await store.put(location, bytes('mine'), { kind: 'absent' })).toEqual({ kind: 'conflict' });
    expect(Buffer.from((await store.get(location))!.body).toString()).toBe('mine');
  });

  it('sends a conditional write again after a 409', async () => {
    const { store } = await open();
    aws().fail('PutObject', { code: 'ConditionalRequestConflict', status: 409, message: 'Try again.' }, 2);
    const result = await store.put(`${aws().environment.state}a.json`, bytes('mine'), { kind: 'absent' });
    expect(result).toMatchObject({ kind: 'written' });
  });

  it('follows every page of a listing', async () => {
    const { store } = await open();
    const { warehouse } = aws().environment;
    await Promise.all(Array.from({ length: 35 }, (_, index) => aws().write(`${warehouse}t/${index}`, '')));
    expect(await store.list(`${warehouse}t/`)).toHaveLength(35);
    expect(callsOf('ListObjectsV2').filter(({ input }) => input.Prefix === 'warehouse/t/').length).toBeGreaterThan(1);
  });
});

it('sends one heartbeat to the metric that the alarm watches', async () => {
  await (
    await open()
  ).heartbeat!();
  const Dimensions = [
    { Name: 'Catalog', Value: 'sensors' },
    { Name: 'Environment', Value: 'prod' },
  ];
  expect(callsOf('PutMetricData')).toMatchObject([
    { status: 200, input: { Namespace: 'Runyard', MetricData: [{ MetricName: 'Passes', Dimensions, Value: 1 }] } },
  ]);
});
