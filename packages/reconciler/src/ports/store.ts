import type { Instant } from '@runyard/core';

/**
 * Objects by location: an `s3://` URI or an absolute path, never percent-encoded. Reads and listings are strongly
 * consistent. `undefined` means "not there"; "could not look" is a `PortError`.
 */
export interface Store {
  get(location: string): Promise<{ body: Uint8Array; version: string } | undefined>;
  head(location: string): Promise<StoredObject | undefined>;
  /** The bytes from `start` up to, and without, `end`. */
  readRange(location: string, start: number, end: number): Promise<Uint8Array>;
  /** The bytes from `start` on, in bounded memory. */
  stream(location: string, start?: number): AsyncIterable<Uint8Array>;
  /** Every object below a prefix that ends in `/`, at any depth, sorted by location. */
  list(prefix: string): Promise<StoredObject[]>;
  /** A `conflict` may be this very write, resent after its reply was lost. */
  put(location: string, body: Uint8Array, condition?: WriteCondition): Promise<WriteResult>;
  /** Does nothing if the object is gone or has another version. */
  removeIfUnchanged(location: string, version: string): Promise<void>;
  /** Takes any number. A missing object counts as removed; one that stays is a `PortError`. */
  remove(locations: readonly string[]): Promise<void>;
}

export interface StoredObject {
  location: string;
  size: number;
  /** The same text that `get` and `put` give for this content. */
  version: string;
  modifiedAt: Instant;
}

export type WriteCondition = { kind: 'absent' } | { kind: 'unchanged'; version: string };

export type WriteResult = { kind: 'written'; version: string } | { kind: 'conflict' };
