import { inspect } from 'node:util';
import { aWorkflowRun } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { githubIssueSink, webhookSink } from '../src/index.ts';

const quick = { timeoutMs: 20_000, retryDelayMs: 1 };
const failure = {
  key: 'failure/ingest',
  state: 'firing',
  kind: 'failure',
  catalog: 'sensors',
  environment: 'prod',
  job: 'ingest',
  owner: '@acme/telemetry',
  runTime: '2026-12-01T02:30:00.000Z',
  message: 'KeyError: site',
  command: 'diagnose ingest',
};
const recovery = { ...failure, state: 'recovered', message: 'Published.' };

describe('alerts as issues', () => {
  it('opens one issue that mentions the owner, and closes it on recovery, whatever is resent or lost', async () => {
    const { github, env } = await aWorkflowRun();
    const sink = githubIssueSink(env, quick);
    github.faults.push('lost-reply');
    await sink.send(failure);
    await sink.send(failure);
    expect(github.issues).toMatchObject([
      {
        state: 'open',
        title: 'ingest failed in prod (run time 2026-12-01T02:30:00Z)',
        body: expect.stringMatching(/KeyError: site[^]*runyard diagnose ingest -e prod[^]*Owner: @acme\/telemetry$/),
      },
    ]);

    github.faults.push('lost-reply', 503);
    await sink.send(recovery);
    await sink.send(recovery);
    expect(github.issues).toMatchObject([{ state: 'closed' }]);
    expect(github.comments).toMatchObject([{ issue: 1, body: expect.stringContaining('ingest has recovered') }]);
  });

  it('keeps an issue true without a comment, and comments once when it has got worse', async () => {
    const { github, env } = await aWorkflowRun();
    const sink = githubIssueSink(env, quick);
    await sink.amend(failure);
    expect(github.issues).toEqual([]);
    await sink.send(failure);
    await sink.amend({ ...failure, message: 'No data for 48 run times' });
    expect([github.issues[0].body, github.comments]).toEqual([expect.stringContaining('48 run times'), []]);
    const worse = { ...failure, kind: 'held', command: 'run ingest --replace-future', repeatedAt: failure.runTime };
    await sink.send(worse);
    await sink.send(worse);
    expect(github.issues).toMatchObject([{ state: 'open', title: expect.stringContaining('is held') }]);
    expect(github.comments).toMatchObject([
      { body: expect.stringContaining('To free it, run `runyard run ingest --replace-future -e prod`') },
    ]);
  });

  it.each(['send', 'amend'])('closes an issue by %s without claiming a recovery', async (how) => {
    const { github, env } = await aWorkflowRun();
    await githubIssueSink(env, quick).send(failure);
    await githubIssueSink(env, quick)[how]({ ...failure, state: 'closed', message: 'The job has left the catalog.' });
    expect(github.issues).toMatchObject([{ state: 'closed', state_reason: 'not_planned' }]);
    expect(github.comments).toMatchObject([{ body: expect.stringContaining('with no recovery') }]);
  });

  it('tells troubles apart by key and environment, and opens a new issue for one that returns', async () => {
    const { github, env } = await aWorkflowRun();
    const alerts = [failure, { ...failure, key: 'other' }, { ...failure, environment: 'staging' }, recovery, failure];
    for (const alert of alerts) await githubIssueSink(env, quick).send(alert);
    expect(github.issues.map(({ state }) => state)).toEqual(['closed', 'open', 'open', 'open']);
  });

  it("keeps a log's text as code, without its secrets, and takes only mentions from the owner", async () => {
    const { github, env } = await aWorkflowRun();
    const message = '```\r@everyone\n\n<img src=x> password=hunter2';
    await githubIssueSink(env, quick).send({ ...failure, message, owner: '[x](y) @ann, bo@example.com' });
    expect(github.issues[0].body).toContain('    ```\n    @everyone\n    \n    <img src=x> password=*******\n');
    expect(github.issues[0].body).toMatch(/Owner: @ann$/);
  });

  it('fails if GitHub refuses, so that the alert is sent again later', async () => {
    const { github, env } = await aWorkflowRun();
    github.readOnly = true;
    await expect(githubIssueSink(env, quick).send(failure)).rejects.toThrow(/403/);
  });
});

describe('alerts by webhook', () => {
  it("posts a trouble and its recovery in Slack's format", async () => {
    const { github, env } = await aWorkflowRun();
    github.faults.push(429);
    await webhookSink('SLACK_URL', env, quick).send({ ...failure, message: '<!channel> & ```' });
    await webhookSink('SLACK_URL', env, quick).send(recovery);
    expect(github.messages).toEqual([
      [
        ':red_circle: sensors: ingest failed in prod (run time 2026-12-01T02:30:00Z)',
        '```\n&lt;!channel&gt; &amp; `\u200b`\u200b`\n```',
        'Owner: @acme/telemetry',
        'To see why: `runyard diagnose ingest -e prod`',
        '<https://github.example/acme/pipelines/actions/runs/42|Workflow run>',
      ].join('\n'),
      expect.stringContaining('ingest has recovered in prod'),
    ]);
  });

  it.each([
    ['is refused', ({ github }) => github.faults.push(404), /SLACK_URL answered 404/],
    ['stays down', ({ github }) => github.faults.push(500, 500, 500), /answered 500/],
    ['does not listen', ({ github }) => github.stop(), /could not be reached \(ECONNREFUSED\)/],
    ['is no URL', ({ env }) => (env.SLACK_URL = 'webhook-secret'), /SLACK_URL does not hold a URL/],
    ['is not set', ({ env }) => delete env.SLACK_URL, /SLACK_URL is not set/],
  ])('fails without showing the URL if it %s', async (_, spoil, message) => {
    const run = await aWorkflowRun();
    await spoil(run);
    const error = await webhookSink('SLACK_URL', run.env, quick)
      .send(failure)
      .catch((error) => error);
    expect(error.message).toMatch(message);
    expect(inspect(error)).not.toMatch(/webhook-secret|127\.0\.0\.1/);
  });

  it('gives up on a webhook that never answers', async () => {
    const { github, env } = await aWorkflowRun();
    github.faults.push('silence');
    const sink = webhookSink('SLACK_URL', env, { ...quick, timeoutMs: 100 });
    await expect(sink.send(failure)).rejects.toThrow('did not answer within 0.1 s');
  });
});
