import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';

const PACKAGES = join(import.meta.dirname, '../..');
const NOT_SHIPPED = ['bench', 'conventions', 'testkit'];
const EXPORTED_TYPE = /^export (?:declare |abstract )*(?:type|interface|class|enum) (\w+)/gm;

it('gives no two exported types or classes of the product one name', () => {
  const sources = readdirSync(PACKAGES)
    .filter((name) => !NOT_SHIPPED.includes(name))
    .flatMap((name) =>
      readdirSync(join(PACKAGES, name, 'src'), { recursive: true, encoding: 'utf8' }).map((file) =>
        join(name, 'src', file),
      ),
    )
    .filter((file) => file.endsWith('.ts') && !/\.test(-d)?\.ts$/.test(file));

  const filesByName = new Map<string, Set<string>>();
  for (const file of sources) {
    for (const [, name] of readFileSync(join(PACKAGES, file), 'utf8').matchAll(EXPORTED_TYPE)) {
      filesByName.set(name, (filesByName.get(name) ?? new Set<string>()).add(file));
    }
  }
  expect(filesByName.get('Job')).toContain(join('catalog/src/model/job.ts'));
  expect([...filesByName].filter(([, files]) => files.size > 1)).toEqual([]);
});
