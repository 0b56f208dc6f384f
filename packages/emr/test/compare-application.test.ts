import type { ApplicationSettings } from '@runyard/catalog';
import { compareApplication } from '@runyard/emr';
import { describe, expect, it } from 'vitest';

const BASE = { releaseLabel: 'emr-7.12.0', type: 'SPARK' as const };
const FILLED_IN = {
  ...BASE,
  type: 'Spark',
  architecture: 'X86_64',
  maximumCapacity: { cpu: '400 vCPU', memory: '3000 GB', disk: '20000 GB' },
  autoStartConfiguration: { enabled: true },
  autoStopConfiguration: { enabled: true, idleTimeoutMinutes: 15 },
  schedulerConfiguration: { maxConcurrentRuns: 15, queueTimeoutMinutes: 360 },
};
const compare = (wanted: Partial<ApplicationSettings>, live: object, before?: object) =>
  compareApplication({ ...BASE, ...wanted }, { ...FILLED_IN, ...live }, before && { ...BASE, ...before });

describe('comparing an application', () => {
  it('finds nothing in what the service respells or fills in', () => {
    const wanted = {
      maximumCapacity: { cpu: '16 vCPU', memory: '64 GB' },
      initialCapacity: {
        TEZ_TASK: { workerCount: 1, workerConfiguration: { cpu: '2vCPU', memory: '4gb', diskType: 'standard' } },
      },
      networkConfiguration: { subnetIds: ['b', 'a'] },
      autoStopConfiguration: { enabled: true },
      imageConfiguration: { imageUri: 'image:1' },
      runtimeConfiguration: [
        { classification: 'a', properties: { x: '1' } },
        { classification: 'b', properties: {} },
      ],
    };
    const live = {
      maximumCapacity: { cpu: '16', memory: '64GB', disk: '123456 GB' },
      initialCapacity: {
        TezTask: { workerCount: 1, workerConfiguration: { cpu: '2 vCPU', memory: '4 GB', disk: '20 GB' } },
      },
      networkConfiguration: { subnetIds: ['a', 'b'], securityGroupIds: [] },
      imageConfiguration: {
        imageUri: 'image:1',
        resolvedImageDigest: 'sha256:0',
        applicationLevelDigestResolution: true,
      },
      runtimeConfiguration: [{ classification: 'b' }, { classification: 'a', properties: { x: '1' } }],
      interactiveConfiguration: { studioEnabled: true },
    };
    expect(compare(wanted, live, wanted)).toEqual([]);
  });

  it.each([
    [{ maximumCapacity: { cpu: '8 vCPU', memory: '32 GB' } }, 'live'],
    [{ releaseLabel: 'emr-7.13.0' }, 'stopped'],
    [{ networkConfiguration: { subnetIds: ['a'] } }, 'stopped'],
    [{ schedulerConfiguration: { queueTimeoutMinutes: 30 } }, 'stopped'],
    [{ type: 'HIVE' as const }, 'replace'],
  ])('changes %j alone, as %s', (wanted, how) => {
    expect(compare(wanted, {})).toMatchObject([{ field: Object.keys(wanted)[0], how, send: Object.values(wanted)[0] }]);
  });

  it('sends a started application only its new concurrency', () => {
    const queue = { maxConcurrentRuns: 5, queueTimeoutMinutes: 30 };
    const [change] = compare(
      { schedulerConfiguration: queue },
      { schedulerConfiguration: { ...queue, maxConcurrentRuns: 2 } },
    );
    expect([change?.how, change?.send, change?.sendWhole]).toEqual(['live', { maxConcurrentRuns: 5 }, queue]);
  });

  it('changes an image live only without digest resolution and warm workers', () => {
    const how = (live: object) =>
      compare(
        { imageConfiguration: { imageUri: 'b' }, releaseLabel: 'emr-7.14.0' },
        { releaseLabel: 'emr-7.14.0', ...live },
      )[0]?.how;
    expect(how({ imageConfiguration: { imageUri: 'a' } })).toBe('live');
    expect(how({ imageConfiguration: { imageUri: 'a', applicationLevelDigestResolution: true } })).toBe('stopped');
    expect(how({ imageConfiguration: { imageUri: 'a' }, initialCapacity: { Driver: { workerCount: 1 } } })).toBe(
      'stopped',
    );
  });

  it.each(
    Object.entries({
      architecture: 'ARM64',
      maximumCapacity: { cpu: '8 vCPU', memory: '32 GB' },
      initialCapacity: { Driver: { workerCount: 1 } },
      autoStartConfiguration: { enabled: false },
      autoStopConfiguration: { idleTimeoutMinutes: 5 },
      schedulerConfiguration: { queueTimeoutMinutes: 30 },
      networkConfiguration: { subnetIds: ['a'] },
      imageConfiguration: { imageUri: 'a' },
      workerTypeSpecifications: { Driver: { imageConfiguration: { imageUri: 'a' } } },
      runtimeConfiguration: [{ classification: 'a', properties: { x: '1' } }],
      monitoringConfiguration: { s3MonitoringConfiguration: { logUri: 's3://a/' } },
      interactiveConfiguration: { studioEnabled: true },
      diskEncryptionConfiguration: { encryptionKeyArn: 'arn' },
    }),
  )('resets %s once it is removed, and only if it was ours', (field, value) => {
    const declared = { [field]: value };
    expect(compare({}, declared, {})).toEqual([]);
    const changes = compare({}, declared, declared);
    expect(changes.map((change) => change.field)).toEqual([field]);
    expect(compare({}, { [field]: changes[0]?.send }, declared)).toEqual([]);
  });

  it('turns a removed queue off on a release that has none by default', () => {
    const old = { releaseLabel: 'emr-7.1.0' };
    expect(compare(old, old, { schedulerConfiguration: { maxConcurrentRuns: 15 } })).toMatchObject([
      { how: 'stopped', send: {} },
    ]);
  });

  it("leaves another's value in an unchanged block, and shows it when a change would reset it", () => {
    const live = { interactiveConfiguration: { studioEnabled: true, sessionEnabled: true } };
    expect(compare({ interactiveConfiguration: { studioEnabled: true } }, live)).toEqual([]);
    expect(compare({ interactiveConfiguration: { studioEnabled: false } }, live)[0]?.details).toContainEqual({
      path: 'interactiveConfiguration.sessionEnabled',
      from: true,
      to: false,
    });
  });

  it('takes a setting added to a declared classification for drift', () => {
    const having = (properties: Record<string, string>) => ({
      runtimeConfiguration: [{ classification: 'spark-defaults', properties }],
    });
    expect(compare(having({ a: '1' }), having({ a: '1', 'spark.driver.memory': '512m' }))[0]?.details).toEqual([
      { path: 'runtimeConfiguration.spark-defaults.spark.driver.memory', from: '512m', to: undefined },
    ]);
  });
});
