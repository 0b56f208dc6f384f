import { describe, expect, it } from 'vitest';
import { hideArguments, hideSecrets, hideValue, quoteSafely } from './hide.ts';

// Put together here, so that no scanner takes this file for a leak.
const accessKey = ['AKIA', 'Q'.repeat(16)].join('');

describe('hideSecrets', () => {
  it.each([
    ['  DB_PASSWORD: two words', '  DB_PASSWORD: *********'],
    ['env: { apiKey: "hunter2", REGION: eu }', 'env: { apiKey: "*******", REGION: eu }'],
    ['spark.hadoop.fs.s3a.secret.key=hunter2 next', 'spark.hadoop.fs.s3a.secret.key=******* next'],
    ['args: [--db-password, hunter2, --day, 1]', 'args: [--db-password, ******** --day, 1]'],
    ['run --token "hunter 2" --day 1', 'run --token "********" --day 1'],
    ['url: postgres://app:hun@ter2@db/x', 'url: postgres://app:********@db/x'],
    ['url: "jdbc:mysql://db/x?user=a&password=hunter2"', 'url: "jdbc:mysql://db/x?user=a&password=*******"'],
    ['VENDOR_TOKEN: Bearer abc', 'VENDOR_TOKEN: **********'],
    ['{"password":"hunter2"}', '{"password":"*******"}'],
    [`id ${accessKey}.`, `id ${'*'.repeat(20)}.`],
  ])('masks the secret in %s', (text, expected) => {
    expect(hideSecrets(text)).toBe(expected);
  });

  it.each([
    ['jdbc:oracle:thin:scott/hunter2@db:1521/x', 'jdbc:oracle:thin:scott/*******@db:1521/x'],
    ['Authorization: Bearer hunter2', 'Authorization: Bearer *******'],
    ["{'Authorization': 'Basic aHVudA=='}", "{'Authorization': 'Basic ********'}"],
    ['https://b/k?X-Amz-Signature=0a1b2c&x=1', 'https://b/k?X-Amz-Signature=******&x=1'],
    ['https://b/k?sv=1&sig=0a1b2c', 'https://b/k?sv=1&sig=******'],
    ['got eyJhbGc.eyJzdWI.c2ln.', 'got ********************.'],
    ['fs.azure.account.key.a.example.net=aHVudA==', 'fs.azure.account.key.a.example.net=********'],
    ['Map(user -> a, password -> hun, ter2, url -> x)', 'Map(user -> a, password -> *********, url -> x)'],
    ['Map(password -> hunter2)', 'Map(password -> *******)'],
    ["[('a.key', 'b'), ('db.password', 'hunter2')]", "[('a.key', 'b'), ('db.password', '*******')]"],
    ['(spark.db.password,hunter2)', '(spark.db.password,*******)'],
    [String.raw`"{\"password\": \"hunter2\"}"`, String.raw`"{\"password\": \"*******\"}"`],
    ["connect(password=b'hunter2')", "connect(password=*'*******')"],
    ["OPTIONS (user 'a', password 'hunter2')", "OPTIONS (user 'a', password '*******')"],
    ['Pwd={hunter 2};', 'Pwd=*********};'],
  ])('masks the secret that a program prints as %s', (text, expected) => {
    expect(hideSecrets(text)).toBe(expected);
  });

  it.each([
    'Map(partitionKey -> site)',
    "('db.password', 'EMR.secret@prod/db')",
    "Unexpected token 'FORM'",
    'jdbc:oracle:thin:@db:1521/x',
    'Authorization: Bearer ${{ vars.token }}',
    'DB_PASSWORD: EMR.secret@prod/db',
    'password: ${{ vars.password }}',
    'passwordFile: secrets.txt',
    'args: [--ask-password, --day, 1]',
    'args: [--first-pass, 3]',
    'partition_key: site',
    'the token expired a while ago',
    'ExpiredToken: The provided token has expired.',
    'secret: arn:aws:secretsmanager:us-east-1:111122223333:secret:db',
    'image: https://example.com:8080/a@b',
  ])('leaves %s alone', (text) => {
    expect(hideSecrets(text)).toBe(text);
  });
});

it('hides a value by its name, or by the argument before it', () => {
  expect(hideValue('ConnectionPassword', 'x')).toBe('********');
  expect(hideValue('ConnectionPassword', 'EMR.secret@db')).toBe('EMR.secret@db');
  expect(hideArguments(['--password', 'hunter2', '--day', '1'])).toEqual(['--password', '********', '--day', '1']);
});

describe('quoteSafely', () => {
  it.each([
    ['the item after an option', 'args:\n  - --password\n  - hunter2', '  - *******'],
    ['a block of text', 'env:\n  PRIVATE_KEY: |\n    first\n    hunter2', '    *******'],
    ['a value on a line of its own', 'password:\n  hunter2', '  *******'],
    ['a line that does not parse', 'env:\n\tPASSWORD: "hunter2', '\tPASSWORD: "*******'],
    ['an inline map', 'env: { PASSWORD: hunter2, A: b }', 'env: { PASSWORD: ***************'],
  ])('keeps a secret in %s out of the line and the message', (_, text, sourceLine) => {
    const lines = text.split('\n');
    expect(quoteSafely(lines, lines.length, '"hunter2" is wrong')).toEqual({
      sourceLine,
      message: '"********" is wrong',
    });
  });

  it('shows the fields of a definition that is named like a secret', () => {
    expect(quoteSafely(['inputs:', '  token:', '    table: a.b'], 3, 'a.b').sourceLine).toBe('    table: a.b');
  });
});
