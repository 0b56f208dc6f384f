import { type Catalog, MARK } from '@runyard/catalog';

const MAX_TAG_VALUE_LENGTH = 256;

/** The user's tags under Runyard's marks, which nothing may override (P6, P8). */
export function renderTags(
  catalog: Catalog,
  own: Record<string, string>,
  marks: Record<string, string>,
): Record<string, string> {
  const tags = { ...own, [MARK.catalog]: catalog.name, [MARK.environment]: catalog.environment.name, ...marks };
  return Object.fromEntries(Object.entries(tags).map(([key, value]) => [key, tagValue(value)]));
}

/** What is written in a definition is checked when it loads. This keeps an expression's value from failing a run. */
function tagValue(text: string): string {
  return text.replace(/[^A-Za-z0-9 /_.:=+@-]/gu, '_').slice(0, MAX_TAG_VALUE_LENGTH);
}
