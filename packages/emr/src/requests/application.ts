import { type Application, type Catalog, MARK } from '@runyard/catalog';
import type { ApplicationRequest } from './bodies.ts';
import { renderTags } from './tags.ts';

/** The `CreateApplication` request. Its tags, not its name, say whose the application is. */
export function renderApplication(
  catalog: Catalog,
  { name, settings, tags }: Application,
  { commit, clientToken }: { commit: string; clientToken: string },
): ApplicationRequest {
  return {
    name,
    ...settings,
    clientToken,
    tags: renderTags(catalog, tags, { [MARK.application]: name, [MARK.commit]: commit }),
  };
}
