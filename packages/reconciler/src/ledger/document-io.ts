import { gunzipSync, gzipSync } from 'node:zlib';
import { messageOf, UserError } from '@runyard/core';
import type { Store } from '../ports/index.ts';
import { decode, type Decoded, type DocumentFormat, encode, UnreadableDocument } from './codec.ts';
import type { Copy } from './folder-cache.ts';

export interface Stored<T> {
  value: T;
  version: string;
}

/** Someone else wrote a document since it was read. What was decided from the old one is void. */
export class LedgerConflict extends UserError {
  override name = 'LedgerConflict';

  constructor(location: string) {
    super(`The ledger document ${location} changed during this pass.`, { hint: 'The next pass carries on from it.' });
  }
}

export async function readDocument<T>(
  store: Pick<Store, 'get'>,
  format: DocumentFormat<T>,
  location: string,
): Promise<(Stored<T> & Decoded<T>) | undefined> {
  const object = await store.get(location);
  return (
    object && { ...decode(format, textOf(object.body, location, format.remedy), location), version: object.version }
  );
}

export function bodyOf(text: string, location: string): Uint8Array {
  return location.endsWith('.gz') ? gzipSync(text) : new TextEncoder().encode(text);
}

function textOf(body: Uint8Array, location: string, remedy?: string): string {
  try {
    return new TextDecoder().decode(location.endsWith('.gz') ? gunzipSync(body) : body);
  } catch (error) {
    throw new UnreadableDocument(location, `is damaged: ${messageOf(error)}`, remedy);
  }
}

/** Writes over `version`, or where there is nothing if that is `undefined`. */
export async function writeDocument<T extends object>(
  store: Pick<Store, 'get' | 'put'>,
  format: DocumentFormat<T>,
  location: string,
  document: Decoded<T>,
  version: string | undefined,
): Promise<Copy> {
  const text = encode(format, document);
  const condition = version === undefined ? { kind: 'absent' as const } : { kind: 'unchanged' as const, version };
  const result = await store.put(location, new TextEncoder().encode(text), condition);
  if (result.kind === 'written') return { text, version: result.version };
  // After a lost reply the SDK sends the write again, and the first one then looks like someone else's.
  const found = await readDocument(store, format, location);
  if (found?.writeId === document.writeId) return { text, version: found.version };
  throw new LedgerConflict(location);
}
