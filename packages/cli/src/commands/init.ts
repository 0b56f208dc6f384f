import { realpathSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';
import { UserError } from '@runyard/core';
import { renderScaffolding } from '@runyard/views';
import type { Invocation } from '../frame/invocation.ts';
import { Checkout } from '../git/checkout.ts';
import { exampleFiles, hasCatalog, schemaFiles, workflowFiles } from '../init/files.ts';
import { ignoreLocalState, writeIfMissing } from '../init/write.ts';

export function action({ catalogFolder, output }: Invocation): undefined {
  const catalog = folderBelowHere(catalogFolder);
  const checkout = Checkout.find('.');
  const isNew = !hasCatalog(catalog);
  const wanted = [
    ...(isNew ? exampleFiles(catalog) : []),
    ...schemaFiles(catalog),
    ...workflowFiles({ catalog, branch: checkout?.defaultBranch() ?? 'main' }),
  ];
  const files = [...wanted.map(writeIfMissing), ignoreLocalState()];

  const warnings: string[] = [];
  if (checkout && checkout.root !== realpathSync('.')) {
    warnings.push(`GitHub reads workflows only at the root of a repository. Run init in ${checkout.root} to use them.`);
  }
  output.result({ files, warnings }, (style) => renderScaffolding({ files, warnings, catalog, isNew }, style));
}

/** With forward slashes, as the workflows need it. */
function folderBelowHere(folder: string): string {
  const path = relative('.', folder);
  // The workflows are YAML too, and would be read as definitions if the catalog held them.
  if (path === '' || isAbsolute(path) || ['..', '.github'].includes(path.split(sep)[0] ?? '')) {
    throw new UserError(`The catalog needs a folder of its own below this one, which "${folder}" is not.`, {
      hint: 'Run init in the root of your repository, with a folder such as --catalog jobs.',
    });
  }
  if (path.includes('${{'))
    throw new UserError(`A workflow would read "${folder}" as an expression. Choose another name.`);
  return path.split(sep).join('/');
}
