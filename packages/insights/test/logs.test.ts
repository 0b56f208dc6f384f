import { constants, gzipSync } from 'node:zlib';
import { aJob, aWorld } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { sparkUiLink } from '../src/index.ts';
import { JOB, read, withLogs } from './logs.ts';
import { logsOf, snapshotOf } from './worlds.ts';

const numbered = (count: number) => Array.from({ length: count }, (_, index) => `line ${index}`);

describe('a finished job run', () => {
  it('joins rolled files in the order of their numbers, even within a character', async () => {
    const accent = Buffer.from('é');
    const world = await withLogs({
      'SPARK_DRIVER/archived/stderr_2.gz': gzipSync('one\r\n'),
      'SPARK_DRIVER/archived/stderr_10.gz': gzipSync(Buffer.concat([Buffer.from('caf'), accent.subarray(0, 1)])),
      'SPARK_DRIVER/stderr.gz': Buffer.concat([gzipSync(accent.subarray(1)), gzipSync('\nthree')]),
      'SPARK_DRIVER/stdout': 'printed\n',
      'SPARK_EXECUTOR/1/stderr.gz': gzipSync('task\n'),
    });
    expect((await read(world)).lines).toEqual(['one', 'café', 'three', 'printed']);
    expect((await read(world, { stream: 'stderr', tail: 2 })).lines).toEqual(['café', 'three']);
    expect((await read(world, { executor: '1' })).lines).toEqual(['task']);
    expect((await read(world, { executor: '7' })).notices).toEqual([expect.stringContaining('There are logs of 1.')]);
  });

  it("takes the service's latest attempt, and a Hive driver too", async () => {
    const world = await withLogs({
      'attempts/9/HIVE_DRIVER/stdout.gz': gzipSync('ninth\n'),
      'attempts/10/HIVE_DRIVER/stdout.gz': gzipSync('tenth\n'),
    });
    expect((await read(world)).lines).toEqual(['tenth']);
  });

  it.each([{}, { tail: 5 }])(
    'gives all that there is of a file that is cut short, and says so (%o)',
    async (options) => {
      const cut = gzipSync(`${numbered(50_000).join('\n')}\n`, { finishFlush: constants.Z_SYNC_FLUSH });
      const { lines, notices } = await read(await withLogs({ 'SPARK_DRIVER/stdout.gz': cut }), options);
      expect(lines).toEqual(numbered(50_000).slice(-(options.tail ?? 0)));
      expect(notices).toEqual([expect.stringMatching(/stdout.gz is cut short/)]);
    },
  );

  it('goes on past a corrupt file', async () => {
    const corrupt = Buffer.concat([gzipSync('lost').subarray(0, 10), Buffer.alloc(100_000, 0xff)]);
    const world = await withLogs({
      'SPARK_DRIVER/archived/stdout_0.gz': corrupt,
      'SPARK_DRIVER/stdout.gz': gzipSync('next'),
    });
    expect(await read(world)).toEqual({ lines: ['next'], notices: [expect.stringContaining('damaged')] });
  });

  it('says where it looked for a log that is missing', async () => {
    expect(await read(await withLogs({}))).toEqual({
      lines: [],
      notices: [expect.stringMatching(/no driver's log below s3:/)],
    });
  });

  it("masks what looks like a secret, a private key, and the job's own secrets wherever they show", async () => {
    const job = aJob({ spark: { env: { DB_PASSWORD: 'hunter2hunter2' } } });
    const log = [
      'connecting with hunter2hunter2',
      'jdbc:postgresql://app:s3cr3tpw@db/x',
      '-----BEGIN PRIVATE KEY-----',
      'TUlJRXZRSUJBREFO',
      '-----END PRIVATE KEY-----',
      'done',
    ];
    const world = await withLogs({ 'SPARK_DRIVER/stdout': log.join('\n') }, aWorld({ jobs: [job] }));
    const text = (await read(world)).lines.join('\n');
    expect(text).not.toMatch(/hunter2|s3cr3tpw|TUlJ/);
    expect(text).toMatch(/^connecting with \*+\n[^]*\ndone$/);
  });
});

describe('choosing an attempt', () => {
  it('goes by id, by the end of one, or by run time', async () => {
    const world = aWorld();
    await world.run(JOB, { at: '2026-11-01T10:00', log: 'first' });
    await world.run(JOB, { at: '2026-10-01T10:00', log: 'second' });
    const { id } = (await world.attempts(JOB))[1];
    expect((await read(world)).lines).toEqual(['second']);
    for (const choice of [{ attempt: id }, { attempt: id.slice(-6) }, { at: '2026-11-01' }]) {
      expect((await read(world, choice)).lines).toEqual(['first']);
    }
    await expect(read(world, { attempt: '2026' })).rejects.toThrow('2 attempts of sensor-status fit "2026"');
    await expect(read(world, { at: '2026-09-01' })).rejects.toThrow('has no attempt for 2026-09-01');
    await expect(read(world, { checks: true })).rejects.toThrow('ran no checks in Spark');
  });
});

describe('a job run that is open', () => {
  it('is no error before there is one', async () => {
    const world = aWorld();
    expect((await read(world)).notices).toEqual(['sensor-status has not run yet.']);
    expect(await sparkUiLink(await snapshotOf(world), JOB)).toMatchObject({ url: null });
  });

  it('is no error before it has started, and has a Spark UI once it has', async () => {
    const world = aWorld({ emr: { timings: { launchMs: 300_000 } } });
    await world.run(JOB, { wait: false, endsAs: 'never' });
    expect((await read(world)).notices).toEqual([
      expect.stringMatching(/is (PENDING|SCHEDULED), and has logged nothing yet/),
    ]);
    expect(await sparkUiLink(await snapshotOf(world), JOB)).toMatchObject({ url: null });
    world.advance('10m');
    expect(await sparkUiLink(await snapshotOf(world), JOB)).toEqual({ url: expect.stringMatching(/^https:/) });
  });

  it.each([
    ['.gz', undefined, ['a', 'b', 'cd', 'e', 'f']],
    ['', 1, ['b', 'cd', 'e', 'f']],
  ])(
    'is followed through rewrites and a roll to its end, each line once (stdout%s, tail %s)',
    async (suffix, tail, expected) => {
      const world = aWorld();
      await world.run(JOB, { wait: false, takes: '1h' });
      const folder = `${await logsOf(world, JOB)}SPARK_DRIVER/`;
      const write = (name: string, text: string) =>
        world.store.write(folder + name + suffix, suffix ? gzipSync(text) : text);
      write('stdout', 'a\nb\nc');
      const steps = [
        () => undefined,
        () => write('stdout', 'a\nb\ncd\n'),
        () => [write('archived/stdout_0', 'a\nb\ncd\ne\n'), write('stdout', '')],
        () => [write('stdout', 'f'), world.advance('2h')],
      ];
      world.clock.sleep = async () => void steps.shift()!();
      expect(await read(world, { follow: true, tail })).toEqual({ lines: expected, notices: [] });
    },
  );
});
