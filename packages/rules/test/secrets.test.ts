import { loadExample } from '@runyard/testkit/examples';
import { expect, it } from 'vitest';

const SECRET = 'hunter2Xq7';
// Put together here, so that no scanner takes this file for a leak.
const token = ['ghp', SECRET.repeat(4)].join('_');

it.each([
  ['a variable', { job: `spark:\n  env: { PGPASSWORD: ${SECRET} }` }],
  ['a property', { job: `spark:\n  conf:\n    spark.hadoop.fs.s3a.secret.key: ${SECRET}` }],
  ['a token that looks made up', { job: `spark:\n  env: { VENDOR_TOKEN: ${SECRET} }` }],
  ['the next argument', { job: `spark:\n  args:\n    - --db-password\n    - ${SECRET}` }],
  ['a joined argument', { job: `spark:\n  args: [--api-key=${SECRET}]` }],
  ['a JDBC URL', { job: `spark:\n  args: ["jdbc:postgresql://db/x?user=a&password=${SECRET}"]` }],
  ['Java options', { job: `spark:\n  conf: { spark.driver.extraJavaOptions: -Xss4m -Ddb.password=${SECRET} }` }],
  ["an input's URL", { job: `inputs:\n  raw: { location: "ftp://app:${SECRET}@files/x" }` }],
  ['an anchor', { job: `spark:\n  env:\n    A: &a ${SECRET}\n    PASSWORD: *a` }],
  ['a var', { catalog: `environments:\n  prod:\n    vars: { db_password: ${SECRET} }` }],
  [
    'a classification',
    {
      application: `runtimeConfiguration:\n  - classification: hive-site\n    properties: { javax.jdo.option.ConnectionPassword: ${SECRET} }`,
    },
  ],
  ['a disabled job', { job: `enabled: false\nspark:\n  env: { PASSWORD: ${SECRET} }` }],
])('finds a secret in %s, and does not echo it', (_, example) => {
  const { diagnostics } = loadExample(example);
  expect(diagnostics).toMatchObject([
    { rule: 'plain-secret', severity: 'warning', message: expect.stringContaining('EMR.secret@') },
  ]);
  expect(JSON.stringify(diagnostics)).not.toContain(SECRET);
});

it('refuses a token in the shape of its issuer, under any name', () => {
  const { diagnostics } = loadExample({ job: `description: Uses ${token}` });
  expect(diagnostics).toMatchObject([{ severity: 'error', message: expect.stringMatching(/^a GitHub token/) }]);
  expect(JSON.stringify(diagnostics)).not.toContain(SECRET);
});

it.each([
  ['another rule on the same line', `spark: { driver: { cores: 3 }, env: { PASSWORD: ${SECRET} } }`],
  ['a rule about the value itself', `spark:\n  env: { PASSWORD: "${SECRET}\${{ oops }}" }`],
  ['an unknown field', `password: ${SECRET}`],
  ['a repeated key', `spark:\n  env:\n    PASSWORD: x\n    PASSWORD: ${SECRET}`],
  ['a syntax error', `spark:\n  env:\n    PASSWORD: @${SECRET}`],
  ['an unknown alias', `spark:\n  env:\n    PASSWORD: *${SECRET}`],
])('keeps a secret out of the diagnostic of %s', (_, text) => {
  const { diagnostics } = loadExample({ files: { 'other.yaml': `kind: Job\nname: other\napplication: etl\n${text}` } });
  expect(diagnostics.filter(({ rule }) => rule !== 'plain-secret')).not.toEqual([]);
  expect(JSON.stringify(diagnostics)).not.toContain(SECRET);
});

it.each([
  'spark:\n  env: { DB_SECRET: prod/db-2, PASSWORD_FILE: secrets.txt, PASSWORD: "", UNK_TOKEN: unknown }',
  'spark:\n  args: [--secret-id, prod/db, --partition-key, site, --max-tokens, 512, --token, the]',
  'spark:\n  conf: { spark.hadoop.fs.s3a.aws.credentials.provider: com.example.Provider1a, spark.redaction.regex: (?i)secret|password }',
  'description: "Resets each password: once a day."',
  'spark: { args: ["${{ outputs.o.location }}"] }\noutputs:\n  o: { table: a.b, columns: { password: string }, checks: [where: password = \'x\'] }',
])('takes nothing for a secret in %j', (job) => {
  expect(loadExample({ job }).diagnostics).toEqual([]);
});
