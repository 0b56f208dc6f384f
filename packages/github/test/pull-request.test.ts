import { aWorkflowRun } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { appendSummary, keepComment, SUMMARY_LIMIT } from '../src/index.ts';

const quick = { timeoutMs: 20_000, retryDelayMs: 1 };
const say = (env, markdown, more = {}) => keepComment(env, { topic: 'plan', markdown, ...more }, quick);
const stranger = { login: 'stranger', type: 'User' };

describe('the comment on a pull request', () => {
  it('is written once and then updated in place, however far down it lies', async () => {
    const { github, env } = await aWorkflowRun();
    for (let id = 0; id < 150; id++) github.comments.push({ id, issue: 7, body: 'Looks good', user: stranger });
    expect([await say(env, 'one'), await say(env, 'two'), await say(env, 'two')].map(({ kind }) => kind)).toEqual([
      'created',
      'updated',
      'unchanged',
    ]);
    expect(github.comments.slice(150)).toMatchObject([{ issue: 7, body: expect.stringMatching(/\ntwo$/) }]);
    expect(github.writes).toBe(2);
  });

  it('is kept apart from that of another catalog', async () => {
    const { github, env } = await aWorkflowRun();
    await say(env, 'one');
    await say(env, 'two', { topic: 'other' });
    expect(github.comments).toHaveLength(2);
  });

  it("leaves alone a person's copy of it", async () => {
    const { github, env } = await aWorkflowRun();
    await say(env, 'one');
    github.comments[0].user = stranger;
    await say(env, 'two');
    expect(github.comments.map(({ body }) => body.split('\n')[1])).toEqual(['one', 'two']);
  });

  it('is found again when a personal token wrote it', async () => {
    const { github, env } = await aWorkflowRun();
    github.user = { login: 'deployer', type: 'User' };
    await say(env, 'one');
    expect(await say(env, 'two')).toEqual({ kind: 'updated' });
  });

  it('is not doubled by a lost reply or a server error', async () => {
    const { github, env } = await aWorkflowRun();
    github.faults.push(502, 'lost-reply');
    await say(env, 'one');
    expect(github.comments).toHaveLength(1);
  });

  it('is not started just to say that nothing changes', async () => {
    const { github, env } = await aWorkflowRun();
    await say(env, 'nothing', { onlyUpdate: true });
    expect(github.comments).toEqual([]);
    await say(env, 'one');
    expect(await say(env, 'nothing', { onlyUpdate: true })).toEqual({ kind: 'updated' });
  });

  it('is shortened to fit', async () => {
    const { github, env } = await aWorkflowRun();
    expect(await say(env, 'a long line\n'.repeat(10_000))).toEqual({ kind: 'created' });
    expect(github.comments[0].body).toMatch(/a long line\n\n\*Shortened to fit/);
  });

  it.each([
    ['from a fork', {}, /403: Resource not accessible by integration.*pull-requests: write/],
    ['without a token', { GITHUB_TOKEN: '' }, /GITHUB_TOKEN is not set/],
    ['outside a pull request', { GITHUB_EVENT_PATH: '' }, /not a workflow run for a pull request/],
  ])('says why it cannot be posted %s', async (_, changes, reason) => {
    const { github, env } = await aWorkflowRun();
    github.readOnly = true;
    expect(await say({ ...env, ...changes }, 'one')).toEqual({
      kind: 'not-posted',
      reason: expect.stringMatching(reason),
    });
  });
});

it("keeps a step's summary within GitHub's limit, counting bytes and what is there", async () => {
  const { env, summary } = await aWorkflowRun();
  appendSummary(env, '# First');
  appendSummary(env, '東京\n'.repeat(200_000));
  appendSummary(env, 'One more paragraph, for which no room is left.');
  expect(summary()).toMatch(/^# First\n\n(東京\n)+\n\*Shortened to fit\.\*\n$/);
  expect(Buffer.byteLength(summary())).toBeLessThanOrEqual(SUMMARY_LIMIT);
});
