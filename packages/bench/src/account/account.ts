import { setTimeout as sleep } from 'node:timers/promises';
import { aParquetFile, argumentAfter, EmrModel, MemoryStore, ServiceError, type EmrRun } from '@runyard/testkit';
import { ACCOUNT, jsonResponse, startFront, type Call, type Request, type Response } from '@runyard/testkit/front';
import { COLUMNS } from '../catalogs/graph.ts';
import { GlueModel } from './glue.ts';
import { elements, serveS3 } from './s3.ts';

/** A call, and the moments of `performance.now()` at which it arrived and was answered. */
export interface TimedCall extends Call {
  arrivedAt: number;
  answeredAt: number;
  range?: string;
  replyBytes: number;
}

/**
 * An AWS account in memory, behind one loopback address. The tests' account has moto behind it, which is stricter
 * but so slow that it would be what is measured.
 */
export class Account {
  readonly store = new MemoryStore();
  readonly glue = new GlueModel();
  /** Its job runs go on until they are told to end. */
  readonly emr = new EmrModel({ executor: () => undefined });
  /** Added to each call. */
  delayMs = 0;
  #calls: TimedCall[] = [];
  readonly #schedules = new Map<unknown, object>();
  readonly #file = aParquetFile(COLUMNS, 3);

  /** Serves until the work has ended. It is given the variables that point a process here. */
  async serving<Result>(work: (env: { AWS_ENDPOINT_URL: string }) => Promise<Result>): Promise<Result> {
    const serve = async (call: Call, request: Request): Promise<Response> => {
      const arrivedAt = performance.now();
      if (this.delayMs > 0) await sleep(this.delayMs);
      let [status, replyBytes] = [200, 0];
      try {
        const response = await this.#answer(call, request);
        replyBytes = response.body.length;
        return response;
      } catch (error) {
        if (error instanceof ServiceError) status = error.status;
        throw error;
      } finally {
        this.#calls.push({
          ...call,
          status,
          replyBytes,
          arrivedAt,
          answeredAt: performance.now(),
          range: request.headers.range,
        });
      }
    };
    const front = await startFront(serve, () => false);
    try {
      return await work({ AWS_ENDPOINT_URL: front.endpoint });
    } finally {
      await front.close();
    }
  }

  /** The calls since the last time, in the order of their answers. */
  takeCalls(): TimedCall[] {
    return this.#calls.splice(0);
  }

  /** Writes a job run's output, and ends it. */
  succeed(run: EmrRun, file = this.#file, folders = ['']): void {
    const location = argumentAfter(run, '--output').replace(/\/?$/, '/');
    for (const folder of folders) this.store.write(`${location}${folder}part-0.parquet`, file);
    this.emr.finish(run, { state: 'SUCCESS' });
  }

  async #answer(call: Call, request: Request): Promise<Response> {
    const { service, action, input } = call;
    if (service === 's3') return serveS3(this.store, call, request);
    if (service === 'glue') return jsonResponse(this.glue.call(action, input));
    if (service === 'emr-serverless') return jsonResponse(this.emr.call(action, input));
    switch (action) {
      case 'GetCallerIdentity': {
        const result = elements({ Account: ACCOUNT, Arn: `arn:aws:iam::${ACCOUNT}:user/bench` });
        const body = elements({ GetCallerIdentityResponse: elements({ GetCallerIdentityResult: result }) });
        return { status: 200, headers: {}, body: Buffer.from(body) };
      }
      case 'PutMetricData':
        return jsonResponse({});
      case 'ListSchedules':
        return jsonResponse({ Schedules: [...this.#schedules.keys()].map((Name) => ({ Name })) });
      case 'GetSchedule':
        return jsonResponse(this.#schedules.get(input.Name) ?? {});
      case 'CreateSchedule':
        this.#schedules.set(input.Name, input);
        return jsonResponse({});
      default:
        throw new Error(`The benchmark's account has no ${action}.`);
    }
  }
}
