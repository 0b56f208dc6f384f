import { expect, it } from 'vitest';
import { useAws } from './aws-project.ts';

const account = useAws();

it('has `status` make no call beyond a listing, the copy of the records and the deployment', async () => {
  const project = account.project();
  const callsOfStatus = async () => {
    account.aws.calls.length = 0;
    expect((await project.run('status -e prod --json')).json().jobs).toMatchObject([{ name: 'counts', state: 'ok' }]);
    return account.aws.calls.map(({ action }) => action);
  };
  for (const command of ['reconcile --wait', 'run counts', 'rollback gold.counts', 'reconcile']) {
    expect(await project.run(`${command} -e prod`)).toMatchObject({ exitCode: 0 });
    const calls = await callsOfStatus();
    expect([calls[0], new Set(calls.slice(1))], command).toEqual(['ListObjectsV2', new Set(['GetObject'])]);
    expect(calls.length, command).toBeLessThanOrEqual(3);
  }
});
