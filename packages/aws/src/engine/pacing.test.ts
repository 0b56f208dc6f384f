import { EmrModel, ServiceError } from '@runyard/testkit';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import type { EmrCall } from './api.ts';
import { createEngine } from './engine.ts';
import { paced } from './pacing.ts';

/** The burst goes at once, and the rest at one a second. */
const LEAST_MS = (300 - 25) * 1000;

let emr: EmrModel;
let applicationId: string;
let throttled: number;
beforeEach(() => {
  vi.useFakeTimers();
  emr = new EmrModel({ now: () => Date.now(), rateLimits: true, executor: () => undefined });
  const application = { type: 'SPARK', releaseLabel: 'emr-7.12.0', clientToken: 'etl' };
  ({ applicationId } = emr.call('CreateApplication', application) as { applicationId: string });
  throttled = 0;
});
afterEach(() => vi.useRealTimers());

/** The service, behind a network whose delay varies. */
const service: EmrCall = async (action, input) => {
  await new Promise((resolve) => setTimeout(resolve, 20 + ((emr.runs.length * 137) % 400)));
  try {
    return emr.call(action, input);
  } catch (error) {
    throttled += 1;
    throw error;
  }
};

const request = (index: number) => ({
  applicationId,
  name: `run-${index}`,
  clientToken: `token-${index}`,
  executionRoleArn: 'arn:aws:iam::123456789012:role/jobs',
  jobDriver: { sparkSubmit: { entryPoint: 's3://code/main.py' } },
  tags: {},
});

async function finished<Result>(work: Promise<Result>) {
  const settled = Promise.allSettled([work]);
  await vi.runAllTimersAsync();
  await settled;
  return work;
}

it.each([1, 8, 300])(
  'starts 300 job runs within 1.05 times the least that the quota allows, %i at a time',
  async (lanes) => {
    const engine = createEngine(paced(service));
    const startedAt = Date.now();
    let next = 0;
    const lane = async () => {
      while (next < 300) await engine.startRun(request(next++));
    };
    await finished(Promise.all(Array.from({ length: lanes }, lane)));
    expect({ started: emr.runs.length, throttled }).toEqual({ started: 300, throttled: 0 });
    expect(Date.now() - startedAt).toBeLessThan(1.05 * LEAST_MS);
  },
);

it('slows down when someone else has spent the burst, and loses no start', async () => {
  for (let index = 0; index < 25; index++) emr.call('StartJobRun', request(1000 + index));
  const engine = createEngine(paced(service));
  const startAll = async () => {
    for (let index = 0; index < 40; index++) expect((await engine.startRun(request(index))).kind).toBe('done');
  };
  await finished(startAll());
  expect(throttled).toBe(1);
});

it('answers "later" when the throttling goes on', async () => {
  const engine = createEngine(
    paced(() => Promise.reject(new ServiceError('ThrottlingException', 429, 'Rate exceeded'))),
  );
  expect(await finished(engine.startRun(request(1)))).toMatchObject({
    kind: 'later',
    why: expect.stringContaining('throttled'),
  });
});

it('resends a read after a fault of the service, but never a start (P3)', async () => {
  const failing = vi.fn<EmrCall>().mockRejectedValue(new ServiceError('InternalServerException', 500, 'Sorry'));
  const engine = createEngine(paced(failing));
  await expect(finished(engine.startRun(request(1)))).rejects.toMatchObject({ kind: 'transient' });
  expect(failing).toHaveBeenCalledTimes(1);
  await expect(finished(engine.listApplications())).rejects.toMatchObject({ kind: 'transient' });
  expect(failing).toHaveBeenCalledTimes(1 + 4);
});
