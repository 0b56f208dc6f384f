// P10, with the built command in a workflow: all that it prints, stores, sends or writes is searched.
import { readdirSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { aWorkflowRun, type EmrRun, type Project } from '@runyard/testkit';
import { expect, it } from 'vitest';
import { aJob, outputOf, useAws } from './aws-project.ts';

const world = useAws();

const VALUE = 'ada@example.com';
const SECRET = 'jdbc:postgresql://db/crm?user=etl&password=hunter2hunter2';
const STEERING = '\x1b[2J\x1b]0;title\x07\u202eevil\u2066\u200f\x9b1m';
/** As they are, and as JSON spells them. */
// eslint-disable-next-line no-control-regex -- they are what is looked for
const STEERS = /[\x00-\x08\x0b-\x1f\x7f-\x9f\p{Bidi_Control}]|\\u(?:001b|0007|009b|200f|202e|2066)/u;
const READERS = ['status', 'history counts', 'diagnose counts', 'plan'];

function aProject(settings: object = {}, job = aJob('counts')): Project {
  const alerts = [{ githubIssue: true }, { webhookEnv: 'SLACK_URL' }];
  const prod = JSON.stringify({ ...JSON.parse(world.aws.environmentYaml), alerts, ...settings });
  const project = world.project({ 'jobs/counts.yaml': job, '.gitignore': 'out/\n' });
  project.edit('jobs/catalog.yaml', world.aws.environmentYaml, prod);
  project.commit('Send alerts');
  return project;
}

/** By the name of each place. The job's own logs are not among them. */
async function everythingFrom(project: Project): Promise<Record<string, string>> {
  const { env, summary, github } = await aWorkflowRun();
  const places: Record<string, string> = {};
  const commands = ['reconcile --wait', 'run counts --json', ...READERS, ...READERS.map((each) => `${each} --json`)];
  for (const command of [...commands, 'report --out out']) {
    const { stdout, stderr } = await project.run(`${command} -e prod`, { env });
    places[command] = stdout + stderr;
  }
  for (const file of readdirSync(project.path('out'))) places[`report ${file}`] = project.read(`out/${file}`);
  const { Contents = [] } = await world.aws.s3.listObjectsV2({ Bucket: 'test-state' });
  for (const { Key = '' } of Contents.filter((each) => !each.Key?.includes('logs/applications/'))) {
    const body = await (await world.aws.s3.getObject({ Bucket: 'test-state', Key })).Body!.transformToByteArray();
    places[Key] = (Key.endsWith('.gz') ? gunzipSync(body) : Buffer.from(body)).toString();
  }
  expect([github.messages.length, github.issues.length]).toEqual([1, 1]);
  return {
    ...places,
    summary: summary(),
    webhook: github.messages.join('\n'),
    issue: JSON.stringify([github.issues, github.comments]),
  };
}

const where = (places: Record<string, string>, pattern: RegExp) =>
  Object.keys(places).filter((place) => pattern.test(places[place]));

function failWith(words: string, details = `Job failed. ExitCode: 1. Last few exceptions: KeyError: ${words}`): void {
  const stdoutOf = ({ applicationId, id }: EmrRun) =>
    `${world.aws.environment.state}logs/applications/${applicationId}/jobs/${id}/SPARK_DRIVER/stdout.gz`;
  world.aws.script((run) => ({
    state: 'FAILED',
    stateDetails: details,
    files: { [stdoutOf(run)]: gzipSync(`  File "/tmp/s/counts.py", line 1, in <module>\nKeyError: ${words}\n`) },
  }));
}

it("keeps a failure's values, secrets and control characters out, and shows the values at a terminal", async () => {
  failWith(`'${VALUE}' ${STEERING} at ${SECRET}`);
  const project = aProject();
  const places = await everythingFrom(project);
  expect([where(places, /ada@|hunter2/), where(places, STEERS)]).toEqual([[], []]);
  expect(where(places, /KeyError/)).toEqual(
    expect.arrayContaining(['reconcile --wait', 'summary', 'webhook', 'issue', 'report attempts-counts.html']),
  );
  expect(places['reconcile --wait']).toMatch(/KeyError: …\s+at jobs\/counts.py:1[^]*at a\s+terminal/);

  const words = `'${VALUE}' evil at jdbc:postgresql://db/crm?user=etl&password=**************`;
  expect((await project.run('diagnose counts -e prod --json')).json()).toMatchObject({
    message: `The job run failed: Job failed. ExitCode: 1. Last few exceptions: KeyError: ${words}`,
    exception: { type: 'KeyError', message: words },
    notes: [],
  });
});

it.each(['', 'Job failed. ExitCode: 1.', 'Last few exceptions: Py4JJavaError: An error occurred'])(
  'takes the root exception from the log where the service says %j',
  async (details) => {
    failWith(`'${VALUE}' TypeError: [A_VALUE]`, details);
    const project = aProject();
    const { env, github } = await aWorkflowRun();
    for (const command of ['run counts', 'reconcile']) await project.run(`${command} -e prod`, { env });
    expect(github.messages).toEqual([expect.stringMatching(/Root exception: KeyError$/m)]);
    expect((await project.run('status -e prod --json')).json().jobs[0].trouble.exception).toBe('KeyError');
  },
);

it('shows the values with `samples: true`, and still no secret or control character', async () => {
  failWith(`'${VALUE}' ${STEERING} at ${SECRET.replace('password', 'pass\x1b[1mword')}`);
  const places = await everythingFrom(aProject({ samples: true }));
  expect([where(places, /hunter2/), where(places, STEERS)]).toEqual([[], []]);
  expect(where(places, /ada@/)).toEqual(
    expect.arrayContaining(['reconcile --wait', 'history counts --json', 'diagnose counts', 'webhook']),
  );
});

it('keeps out the secrets and control characters of a refusal', async () => {
  const message = `Value '${SECRET}' ${STEERING} is not supported`;
  world.aws.fail('StartJobRun', { status: 400, code: 'ValidationException', message }, 2);
  const places = await everythingFrom(aProject());
  expect([where(places, /hunter2/), where(places, STEERS)]).toEqual([[], []]);
  expect(places['reconcile --wait']).toContain('evil is not supported');
});

it('lets `diagnose` fetch sample rows at a terminal, says when it may not, and has `gc` delete them', async () => {
  const row = `{"status":null,"email":"${VALUE}"}`;
  world.aws.script((run) => {
    const [argument] = (run.request.jobDriver as any).sparkSubmit.entryPointArguments;
    if (argument === '--output') return { files: outputOf(run) };
    const { report, outputs } = JSON.parse(argument);
    const found = (samples: string[]) => {
      const [partitions, malformed] = [[{ values: [], rows: 3 }], { count: 0, samples: [] }];
      const rows = { partitions, malformed, checks: [{ count: 1, samples }] };
      return JSON.stringify({ version: 1, outputs: { main: { rows } } });
    };
    return { files: { [outputs[0].samples]: found([row]), [report]: found([]) } };
  });
  const project = aProject({}, aJob('counts', '    checks: [{ notNull: [status] }]\n    retain: { for: 0s }\n'));
  const places = await everythingFrom(project);
  expect(where(places, /ada@/)).toEqual([]);
  expect(JSON.parse(places['diagnose counts --json']).failedChecks).toMatchObject([{ samples: [] }]);

  const diagnosis = async (env = {}) => (await project.run('diagnose counts -e prod --json', { env })).json();
  expect(await diagnosis()).toMatchObject({ failedChecks: [{ samples: [row] }], notes: [] });
  world.aws.before((call) =>
    call.accessKeyId === 'plan' && JSON.stringify(call.input).includes('.samples/')
      ? { status: 403, code: 'AccessDenied', message: 'Access Denied' }
      : undefined,
  );
  expect(await diagnosis(world.aws.envFor('plan'))).toMatchObject({
    failedChecks: [{ samples: [] }],
    notes: [expect.stringMatching(/^The sample rows could not be read: .*access denied/)],
  });

  // Someone has emptied the attempts' folders, so only the samples are left.
  const keys = async () => (await world.aws.s3.listObjectsV2({ Bucket: 'test-lake' })).Contents?.map(({ Key }) => Key);
  for (const Key of (await keys())!.filter((key) => key?.endsWith('.parquet'))) {
    await world.aws.s3.deleteObject({ Bucket: 'test-lake', Key });
  }
  expect(await keys()).toEqual(Array(2).fill(expect.stringMatching(/gold\/counts\/_[^/]+\.samples\/_rows\.json$/)));
  expect(await project.run('gc -e prod')).toMatchObject({ exitCode: 0 });
  expect(await keys()).toBeUndefined();
  expect(await diagnosis()).toMatchObject({ notes: [expect.stringContaining('gold.counts are gone')] });
});

it('masks a secret that someone typed into an application, in JSON too', async () => {
  const project = world.project();
  const withProperties = (properties: object) => [{ classification: 'spark-defaults', properties }];
  const runtimeConfiguration = JSON.stringify(withProperties({ 'spark.crm.url': 'jdbc:postgresql://db/crm' }));
  project.edit('jobs/etl.yaml', 'maximumCapacity', `runtimeConfiguration: ${runtimeConfiguration}\nmaximumCapacity`);
  project.commit('Name the database');
  await project.run('apply -e prod');
  world.aws.emr.applications[0].settings.runtimeConfiguration = withProperties({
    'spark.crm.url': SECRET,
    'spark.crm.password': 'hunter2hunter2',
  });
  for (const command of ['plan', 'plan --json', 'apply --json']) {
    const { stdout, stderr } = await project.run(`${command} -e prod`);
    expect(stdout).toMatch(/user=etl&password=\*+/);
    expect(stdout + stderr).not.toContain('hunter2');
  }
});
