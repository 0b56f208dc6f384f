import { suggest, UserError } from '@runyard/core';
import { previewApplication } from '@runyard/emr';
import { openCatalog } from '../catalog.ts';
import type { RenderApplicationArgs } from '../declarations/render.ts';
import type { Invocation } from '../frame/invocation.ts';

export function action(invocation: Invocation, { name }: RenderApplicationArgs): undefined {
  const catalog = openCatalog(invocation);
  const application = catalog.applications.get(name);
  if (!application) {
    const near = suggest(name, [...catalog.applications.keys()]);
    throw new UserError(`No application is named "${name}" in the environment "${catalog.environment.name}".`, {
      hint: near && `Did you mean "${near}"?`,
    });
  }
  invocation.output.data(previewApplication(catalog, application));
}
