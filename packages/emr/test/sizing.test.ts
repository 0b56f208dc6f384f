import { type ApplicationDefinition, jobNamed } from '@runyard/catalog';
import { effectiveConf, largestHeapGb, releaseOf, reservationOf, sizingOf, supports } from '@runyard/emr';
import { aCatalog, aJob, anApplication, anAwsEnvironment, type JobOptions } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { workerShape } from '../src/sizing/workers.ts';

function setUp(
  spark: JobOptions['spark'],
  { settings, vcpu, job }: { settings?: Partial<ApplicationDefinition>; vcpu?: number; job?: JobOptions } = {},
) {
  const catalog = aCatalog({
    environment: anAwsEnvironment({ limits: { vcpu } }),
    applications: [anApplication(settings)],
    jobs: [aJob({ ...job, spark: { driver: {}, executor: {}, conf: {}, ...spark } })],
    waive: ['exceeds-quota'],
  });
  return [catalog, jobNamed(catalog, 'sensor-status')] as const;
}
const defaults = (properties: Record<string, string>) => [{ classification: 'spark-defaults', properties }];

describe('a worker', () => {
  it('has the largest heaps that the service documents', () => {
    expect([1, 2, 3, 4, 8, 16, 32].map((vcpu) => largestHeapGb(vcpu))).toEqual([7, 14, undefined, 27, 54, 109, 221]);
  });

  it.each([
    [4, '14G', 16],
    [4, '2g', 8],
    [4, '28g', undefined],
    [1, '14g', undefined],
    [8, '20480', 24],
    [8, '60g', undefined],
    [32, '102g', 120],
    [32, '80g', undefined],
  ])('of %i vCPUs with a heap of %s takes %s GB', (cores, memory, memoryGb) => {
    const shape = workerShape({ 'spark.driver.cores': String(cores), 'spark.driver.memory': memory }, 'driver');
    expect(shape.fits ? shape.memoryGb : undefined).toBe(memoryGb);
  });
});

describe('a job', () => {
  it('reserves four default workers when it says nothing, and gets no setting added', () => {
    expect(reservationOf(...setUp({}))).toEqual({ vcpu: 16, memoryGb: 64, diskGb: 80 });
    expect(effectiveConf(...setUp({}))).toEqual({});
  });

  it.each([
    [{}, 50],
    [{ vcpu: 16 }, 3],
    [{ vcpu: 400, settings: { maximumCapacity: { cpu: '24 vCPU', memory: '900 GB' } } }, 5],
    [{ settings: { maximumCapacity: { cpu: '400 vCPU', memory: '48 GB' } } }, 2],
    [{ settings: { maximumCapacity: { cpu: '400 vCPU', memory: '900 GB', disk: '40 GB' } } }, 1],
    [{ vcpu: 4 }, 1],
  ])('of size small within %j has at most %i executors, and starts with no more', (limits, cap) => {
    expect(sizingOf(...setUp({ size: 'small' }, limits))).toMatchObject({
      maxExecutors: cap,
      initialExecutors: Math.min(cap, 3),
    });
  });

  it('keeps its own cap over its size, and starts with the count that it asks for', () => {
    const conf = { 'spark.dynamicAllocation.maxExecutors': '2', 'spark.dynamicAllocation.initialExecutors': '1' };
    expect(sizingOf(...setUp({ size: 'large', conf }))).toMatchObject({ maxExecutors: 2, initialExecutors: 1 });
  });

  it('has a fixed count without dynamic allocation', () => {
    const conf = { 'spark.dynamicAllocation.enabled': 'false', 'spark.executor.instances': '5' };
    expect(reservationOf(...setUp({ size: 'small', conf })).vcpu).toBe(24);
  });

  it.each([
    ['emr-7.12.0', 4],
    ['emr-spark-8.1.0', 2],
  ])('with its own spark-defaults on %s has a driver of %i vCPUs', (releaseLabel, vcpu) => {
    const settings = { releaseLabel, runtimeConfiguration: defaults({ 'spark.driver.cores': '2' }) };
    const job = { configurationOverrides: { applicationConfiguration: defaults({ 'spark.executor.cores': '8' }) } };
    expect(sizingOf(...setUp({}, { settings, job }))).toMatchObject({ driver: { vcpu }, executor: { vcpu: 8 } });
  });

  it("that chooses a disk turns off its application's serverless storage", () => {
    const settings = { runtimeConfiguration: defaults({ 'spark.aws.serverlessStorage.enabled': 'true' }) };
    expect(effectiveConf(...setUp({ storage: 'standard' }, { settings }))['spark.aws.serverlessStorage.enabled']).toBe(
      'false',
    );
  });
});

describe('a release', () => {
  it.each([
    ['emr-6.10.0', { known: true, spark: '3.3.1', python: '3.7', java: 8, hive: '3.1.3' }],
    ['emr-7.13.0', { spark: '3.5.6', python: '3.11', java: 17 }],
    ['emr-spark-8.0-preview', { spark: '4.0.1', python: '3.9', scala: '2.13' }],
    ['emr-7.99.0', { known: false, spark: '3.5.8' }],
    ['emr-next', { known: false, spark: '4.1.3' }],
  ])('%s runs %j', (label, versions) => {
    expect(releaseOf(label)).toMatchObject(versions);
  });

  it('is compared by number, not as text', () => {
    const labels = ['emr-7.9.0', 'emr-7.12.0', 'emr-spark-8.0.0', 'emr-next'];
    expect(labels.map((label) => supports(label, 'serverlessStorage'))).toEqual([false, true, true, undefined]);
  });
});
