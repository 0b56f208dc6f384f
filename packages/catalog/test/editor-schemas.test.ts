import { readFileSync } from 'node:fs';
import { RULES } from '@runyard/rules';
import { filesOf } from '@runyard/testkit/examples';
import { Ajv } from 'ajv';
import { expect, it } from 'vitest';
import { parse, parseAllDocuments } from 'yaml';
import { editorSchemas } from '../scripts/reference/editor-schemas.ts';

// As the YAML language server does it: an ordinary parser, and one document at a time.
const ajv = new Ajv({ allowUnionTypes: true, keywords: ['patternErrorMessage'], allErrors: true });
for (const [file, schema] of Object.entries(editorSchemas())) ajv.addSchema(schema, file);
const faultsIn = (value: unknown) =>
  ajv.validate('runyard.json', value) ? [] : ajv.errors!.map(({ instancePath }) => instancePath);

it('flags nothing that the validator accepts', () => {
  const texts = [
    readFileSync(new URL('fixtures/whole-catalog.yaml', import.meta.url), 'utf8'),
    ...RULES.flatMap(({ passing }) =>
      Object.entries(filesOf(passing)).flatMap(([file, text]) => (file.endsWith('.yaml') ? [String(text)] : [])),
    ),
  ];
  for (const text of new Set(texts)) {
    for (const document of parseAllDocuments(text)) expect(faultsIn(document.toJS()), text).toEqual([]);
  }
});

it.each([
  ['kind: Job\nname: a\nretires: 1', ''],
  ['kind: Job\nname: a\ntimeout: soon', '/timeout'],
  ['kind: Job\nname: a\nspark: { executor: huge }', '/spark/executor'],
  ['kind: Job\nname: a\nenvironments: { prod: { suspend: no } }', '/environments/prod/suspend'],
  ['kind: Catalog\nversion: 1\nname: a\ndefaults: { spark: { size: tiny } }', '/defaults/spark/size'],
  ['kind: Application\nname: a\nruntimeConfiguration: [{}]', '/runtimeConfiguration/0'],
  ['kind: Jbo', '/kind'],
])('flags %j at %j', (text, path) => {
  expect(faultsIn(parse(text))).toContain(path);
});
