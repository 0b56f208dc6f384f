import { jobNamed } from '@runyard/catalog';
import { runTimeFor } from '@runyard/core';
import { renderOffline } from '@runyard/emr';
import { openCatalog } from '../catalog.ts';
import type { RenderJobArgs } from '../declarations/render.ts';
import type { Invocation } from '../frame/invocation.ts';
import { codeTools } from '../code-tools.ts';
import { systemClock } from '../ports/system.ts';

export async function action(invocation: Invocation, { name, at }: RenderJobArgs): Promise<void> {
  const catalog = openCatalog(invocation);
  const job = jobNamed(catalog, name);
  invocation.output.data(
    await renderOffline(catalog, job, runTimeFor(job, at, systemClock.now()), codeTools(catalog.root)),
  );
}
