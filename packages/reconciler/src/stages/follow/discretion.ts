import type { Catalog } from '@runyard/catalog';
import type { Discretion } from '@runyard/core';
import { secretsOf } from '@runyard/emr';
import type { Attempt } from '../../ledger/documents/index.ts';

/** What may be recorded of the words of an attempt's job runs (P10). */
export function discretionFor({ environment }: Catalog, { main }: Attempt): Discretion {
  return { samples: environment.samples, secrets: secretsOf(main.request) };
}
