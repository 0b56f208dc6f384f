import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { REPOSITORY_ROOT } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';

const SPLIT = `
import json, sys
from unittest.mock import Mock
sys.modules['pyspark.sql'] = sys.modules['pyspark.sql.types'] = Mock()  # Splitting needs no Spark.
from sql_runner import decode, split_statements
print(json.dumps(split_statements(decode(sys.stdin.buffer.read()), json.loads(sys.argv[1]))))`;

function split(input: string | Buffer, values: Record<string, string> = {}): [line: number, text: string][] {
  const options = { cwd: join(REPOSITORY_ROOT, 'python'), input, encoding: 'utf8' } as const;
  const { status, stdout, stderr } = spawnSync('python3', ['-B', '-c', SPLIT, JSON.stringify(values)], options);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}
const textsOf = (...args: Parameters<typeof split>) => split(...args).map(([, text]) => text.trim());

describe('the statements of a .sql job', () => {
  it('end at a semicolon outside strings, names and comments', () => {
    const statements = [
      String.raw`SELECT ';', "it's; \";", 'a\';', r'\', ` + '`a;b`',
      "SELECT 1 -- it's; not the end\n  /* nor; /* this; */ or' this; */ + 2",
      'SELECT /*+ REPARTITION(2) */ 3',
    ];
    expect(textsOf(`-- first;\n${statements.join(';;\n')}; -- last\n/* none */`)).toEqual(statements);
  });

  it("keep their place in the file, so that Spark's errors name it", () => {
    expect(split('-- note\nSET a=1; SELECT\n  2')).toEqual([
      [2, '\nSET a=1'],
      [2, '\n         SELECT\n  2'],
    ]);
  });

  it('are the same with a byte-order mark, CRLF or UTF-16', () => {
    const clean = "SELECT 'é\n';\nSELECT 2\n";
    const windows = `\uFEFF${clean.replaceAll('\n', '\r\n')}`;
    for (const saved of [windows, Buffer.from(windows, 'utf16le')]) expect(split(saved)).toEqual(split(clean));
    expect(() => split(Buffer.from(clean, 'latin1'))).toThrow('not UTF-8 (line 1)');
  });

  it('keep a value as text within quotes', () => {
    const values = { 'vars.name': String.raw`O'Neil; \d`, 'vars.limit': '3', "'${{'": '${{' };
    expect(textsOf("SELECT '${{ vars.name }}', '${{ '${{' }} x }}' LIMIT ${{vars.limit}}", values)).toEqual([
      String.raw`SELECT 'O\'Neil; \\d', ` + "'${{ x }}' LIMIT 3",
    ]);
  });

  it('are not swallowed by a comment that is never closed', () => {
    expect(() => split('SELECT 1;\n/* SELECT 2')).toThrow('line 2');
  });
});
