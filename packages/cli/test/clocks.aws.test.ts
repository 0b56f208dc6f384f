import { setTimeout } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { useAws } from './aws-project.ts';

const account = useAws();

/** Sets the clock of the command alone. */
function skewedBy(aheadMs: number) {
  const code = `const Real = Date;
globalThis.Date = class extends Real {
  constructor(...args) { super(...(args.length > 0 ? args : [Real.now() + ${aheadMs}])); }
  static now() { return Real.now() + ${aheadMs}; }
  static [Symbol.hasInstance](value) { return value instanceof Real; }
};`;
  return { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(code)}` };
}

const secondsOff = (id: string) =>
  Math.abs(Date.parse(id.replace(/^(....)(..)(..)-(..)(..)(..).*/, '$1-$2-$3T$4:$5:$6Z')) - Date.now()) / 1000;

describe.each([
  [86_400_000, '1d ahead of'],
  [300_000, '5m ahead of'],
  [-86_400_000, '1d behind'],
])('a machine whose clock is off by %i ms', (aheadMs, words) => {
  it("goes by AWS's time, and says so", async () => {
    // It last fired an hour ago, and a clock that is five minutes ahead would see it fire again.
    const soon = new Date(Date.now() + 240_000);
    const due = new Date(soon.getTime() - 3_600_000).toISOString().replace(/:[\d.]+Z/, ':00.000Z');
    const project = account.project();
    project.edit('jobs/counts.yaml', "'@daily'", `'${soon.getUTCMinutes()} * * * *'`);
    project.commit();
    const env = { ...skewedBy(aheadMs), AWS_CREDENTIAL_EXPIRATION: new Date(Date.now() + 400_000).toISOString() };
    const expiries: number[] = [];
    account.aws.after(async ({ action }) => {
      if (action !== 'StartJobRun') return;
      const { Body } = await account.aws.s3.getObject({ Bucket: 'test-state', Key: 'prod/ledger/lease.json' });
      expiries.push(Date.parse(JSON.parse((await Body?.transformToString()) ?? '').expiresAt) - Date.now());
    });

    for (const command of ['reconcile --wait', 'run counts']) {
      const result = await project.run(`${command} -e prod --json`, { env });
      const { ended } = result.json() as { ended: { attemptId: string }[] };
      expect(ended, result.stderr).toMatchObject([{ runTime: due, outcome: 'published' }]);
      expect(secondsOff(ended[0].attemptId)).toBeLessThan(200);
      expect(result.stderr.match(/clock is .* AWS's\. /g)).toEqual([`clock is ${words} AWS's. `]);
    }
    expect(expiries.map((ms) => ms > 0 && ms < 65_000)).toEqual([true, true]);
    expect((await project.run('status -e prod', { env })).stderr).toContain(words);

    const right = await project.run('run counts -e prod --json');
    expect(right.json()).toMatchObject({ result: { outcome: 'published' } });
    expect(right.stderr).not.toContain('clock');
  });
});

it('renews the lease while one listing of the ledger takes half a minute', async () => {
  const [project, { aws }] = [account.project(), account];
  const leaseWrites: number[] = [];
  // Each try stays within the time that the SDK waits for a reply, and the third goes through.
  aws.before(async ({ action, input }) => {
    if (action !== 'ListObjectsV2' || input.Prefix !== 'prod/ledger/open/' || leaseWrites.length === 3)
      return undefined;
    await setTimeout(10_000);
    leaseWrites.push(aws.calls.filter((call) => call.writes && call.input.Key === 'prod/ledger/lease.json').length);
    return leaseWrites.length < 3 ? { code: 'InternalError', status: 500, message: 'Try again' } : undefined;
  });
  expect((await project.run('apply -e prod')).exitCode).toBe(0);
  expect(leaseWrites[2]).toBeGreaterThan(leaseWrites[0]);
});
