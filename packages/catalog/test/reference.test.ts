import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { editorSchemas } from '../scripts/reference/editor-schemas.ts';
import { fieldsOf, fieldsPage } from '../scripts/reference/fields.ts';
import { KINDS } from '../src/schema/shape.ts';

const NOTICE = '<!-- Generated. To refresh it: npm run reference -->';

describe('what is generated and committed is current (refresh it with `npm run reference`)', () => {
  it.each(Object.entries(editorSchemas()))('schemas/%s', async (file, schema) => {
    await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(`../../../schemas/${file}`);
  });

  it('docs/reference/fields.md', async () => {
    await expect(`${NOTICE}\n\n${fieldsPage()}\n`).toMatchFileSnapshot('../../../docs/reference/fields.md');
  });
});

it.each(KINDS)('describes every field of a %s', (kind) => {
  const undescribed = fieldsOf(kind).filter(({ shape }) => !shape.description?.endsWith('.'));
  expect(undescribed.map(({ path }) => path)).toEqual([]);
});

describe("has every field of the SDK's", () => {
  const models = join(
    dirname(createRequire(import.meta.url).resolve('@aws-sdk/client-emr-serverless')),
    '../dist-types/models/models_0.d.ts',
  );
  const source = ts.createSourceFile(models, readFileSync(models, 'utf8'), ts.ScriptTarget.Latest, true);
  const interfaces = new Map(source.statements.filter(ts.isInterfaceDeclaration).map((one) => [one.name.text, one]));

  function pathsOf(type: string, path: string): string[] {
    if (path.endsWith('.configurations')) return [];
    const inner = /^Record<string, (.*)>$/.exec(type)?.[1];
    if (inner) return pathsOf(inner, `${path}.NAME`);
    if (type.endsWith('[]')) return pathsOf(type.slice(0, -2), `${path}[]`);
    return (interfaces.get(type)?.members.filter(ts.isPropertySignature) ?? []).flatMap((member) => {
      const field = path ? `${path}.${member.name.getText()}` : member.name.getText();
      return [field, ...pathsOf(member.type!.getText().replace(' | undefined', ''), field)];
    });
  }

  it('CreateApplication, and beside them only its own', () => {
    const ours = fieldsOf('Application').map(({ path }) => path);
    const theirs = pathsOf('CreateApplicationRequest', '');
    expect(theirs.filter((path) => !ours.includes(path))).toEqual(['clientToken']);
    expect(ours.filter((path) => !theirs.includes(path))).toEqual([
      'kind',
      'renamedFrom',
      'enabled',
      'adopt',
      'environments',
    ]);
  });

  it('StartJobRun, in the blocks that a job passes on', () => {
    const isPassedOn = (path: string) => /^(configurationOverrides|executionIamPolicy|retryPolicy)\b/.test(path);
    const ours = fieldsOf('Job').map(({ path }) => path);
    expect(ours.filter(isPassedOn).sort()).toEqual(pathsOf('StartJobRunRequest', '').filter(isPassedOn).sort());
  });
});
