import type { Format } from '@runyard/core';
import type { KindName } from '../ledger/documents/index.ts';
import { files } from './files/index.ts';
import type { TableKind } from './kind.ts';

export const TABLE_KINDS: Record<KindName, TableKind> = { files };

const BY_FORMAT: Record<Format, KindName> = { parquet: 'files', orc: 'files', csv: 'files', json: 'files' };

/** For an output. What has been published names its kind itself. */
export function kindNameOf({ format }: { format: Format }): KindName {
  return BY_FORMAT[format];
}

export function kindOf(output: { format: Format }): TableKind {
  return TABLE_KINDS[kindNameOf(output)];
}
