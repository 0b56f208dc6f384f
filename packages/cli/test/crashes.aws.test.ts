import type { Call, Project } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { aJob, outputOf, useAws } from './aws-project.ts';

const account = useAws();
const RECONCILE = 'reconcile --wait -e prod';

/** It fires half a day from now, so that no second run time falls due during a test. */
const aDailyJob = (name: string) => aJob(name).replace('@daily', `0 ${(new Date().getUTCHours() + 12) % 24} * * *`);

const describeCall = ({ action, input }: Call) => `${action} ${(input.Key as string | undefined) ?? ''}`;

/** The folder that each job run was told to write to, if it has succeeded. */
const succeeded = () =>
  account.aws.emr.runs
    .filter(({ state }) => state === 'SUCCESS')
    .flatMap((run) => Object.keys(outputOf(run)).map((file) => file.replace(/[^/]*$/, '')));

async function published(table = 'counts'): Promise<string[]> {
  const locations = await account.locations(table).catch((error: Error) => {
    if (error.name !== 'EntityNotFoundException') throw error;
    return {};
  });
  return Object.values(locations).map((location) => location.replace(/\/?$/, '/'));
}

/** Kills the command once AWS has carried out its write of that number. It gives the write, if it got that far. */
async function killAfterWrite(project: Project, number: number): Promise<string | undefined> {
  let writes = 0;
  let fatal: string | undefined;
  const command = project.start(RECONCILE);
  const remove = account.aws.after(async (call) => {
    if (!call.writes || ++writes !== number) return undefined;
    fatal = describeCall(call);
    command.process.kill('SIGKILL');
    await command.done;
    return 'drop';
  });
  const { exitCode, stderr } = await command.done;
  remove();
  expect(exitCode, stderr).toBe(fatal === undefined ? 0 : null);
  return fatal;
}

describe('the built command', () => {
  it('can be killed after any of its writes, and the next pass finishes the work (P1, P3, P7)', async () => {
    const { aws } = account;
    const project = account.project({ 'jobs/counts.yaml': aDailyJob('counts') });
    const killedAfter: string[] = [];
    for (let fatal; (fatal = await killAfterWrite(project, killedAfter.length + 1));) {
      const context = `killed after write ${killedAfter.push(fatal)}, ${fatal}`;
      const shown = await published();
      expect(succeeded(), context).toEqual(expect.arrayContaining(shown));

      // So that only the ledger and a look at the service can prevent a second application or job run.
      aws.emr.forgetTokens();
      const { exitCode, stderr } = await project.run(RECONCILE);
      expect(exitCode, `${context}: ${stderr}`).toBe(0);
      expect([aws.emr.applications.length, aws.emr.runs.length], context).toEqual([1, 1]);
      expect(await published(), context).toEqual(succeeded());
      const { Contents = [] } = await aws.s3.listObjectsV2({
        Bucket: 'test-state',
        Prefix: 'prod/ledger/history/attempts/',
      });
      expect(Contents, context).toMatchObject([{ Key: expect.stringMatching(/\.published\.json$/) }]);

      await aws.reset();
      aws.script((run) => ({ files: outputOf(run) }));
    }
    expect(killedAfter.map((call) => call.split(' ')[0])).toEqual(
      expect.arrayContaining(['PutObject', 'CreateApplication', 'StartJobRun', 'CreateTable', 'BatchCreatePartition']),
    );
  }, 1_800_000);

  it('runs each job once when three reconcilers start together (P3)', async () => {
    const names = ['counts', 'orders', 'visits', 'returns'];
    const project = account.project(
      Object.fromEntries(
        names.flatMap((name) => [
          [`jobs/${name}.yaml`, aDailyJob(name)],
          [`jobs/${name}.py`, `# ${name}\n`],
        ]),
      ),
    );
    // All three find the lease free before any of them can take it.
    let arrived = 0;
    let letGo = () => {};
    const together = new Promise<void>((resolve) => (letGo = resolve));
    account.aws.before(async (call) => {
      if (!describeCall(call).match(/^PutObject .*lease/)) return;
      if (++arrived === 3) letGo();
      await together;
    });

    const results = await Promise.all([1, 2, 3].map(() => project.run(RECONCILE)));
    expect(results).toMatchObject([{ exitCode: 0 }, { exitCode: 0 }, { exitCode: 0 }]);
    expect(account.aws.calls.filter(({ status }) => status === 412).length).toBeGreaterThanOrEqual(2);
    expect([account.inputsOf('CreateApplication').length, account.inputsOf('StartJobRun').length]).toEqual([1, 4]);
    expect((await Promise.all(names.map((name) => published(name)))).flat().sort()).toEqual(succeeded().sort());
    expect(succeeded()).toHaveLength(4);
  });
});
