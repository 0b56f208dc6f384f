import { loadExample } from '@runyard/testkit/examples';
import { expect, it } from 'vitest';
import { rulesPage } from '../scripts/reference.ts';

const NOTICE = '<!-- Generated. To refresh it: npm run reference -->';

it('docs/reference/rules.md is current (refresh it with `npm run reference`)', async () => {
  const page = rulesPage(({ name, failing }) =>
    loadExample(failing).diagnostics.flatMap(({ rule, message }) => (rule === name ? [message] : [])),
  );
  await expect(`${NOTICE}\n\n${page}\n`).toMatchFileSnapshot('../../../docs/reference/rules.md');
});
