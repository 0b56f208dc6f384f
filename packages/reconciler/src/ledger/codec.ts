import { isDeepStrictEqual } from 'node:util';
import { formatBytes, MB, messageOf, UserError } from '@runyard/core';
import * as v from 'valibot';

/** One kind of document: its form today, and how each earlier version becomes the next. */
export interface DocumentFormat<T> {
  schema: v.GenericSchema<T>;
  /** The first takes version 1 to 2, the second 2 to 3, and so on. */
  migrations: readonly Migration[];
  /** What to do about a damaged one, where a backup is not the only way. */
  remedy?: string;
}

/**
 * Gives a document in the next version's form. It is pure and runs on every reading, until the document is next
 * written anyway, so it needs no lease and no crash can interrupt it. It parses what it looks at with valibot.
 */
export type Migration = (document: unknown, location: string) => unknown;

/** A document that cannot be read. It is never overwritten, and never taken for an empty one. */
export class UnreadableDocument extends UserError {
  override name = 'UnreadableDocument';
  readonly location: string;

  constructor(location: string, why: string, hint = 'Restore it from a backup or from an earlier object version.') {
    super(`The ledger document ${location} ${why}.`, { hint });
    this.location = location;
  }
}

export interface Decoded<T> {
  value: T;
  /** Unique to one write: it tells a writer its own work, and keeps equal contents from having equal ETags. */
  writeId: string;
}

/** Far below what a process can still read and parse. The limits on queues and attempts keep real ones under it. */
const MOST_BYTES = 64 * MB;

const Versioned = v.object({ formatVersion: v.pipe(v.number(), v.integer(), v.minValue(1)) });
const Written = v.object({ writeId: v.string() });

export function currentVersionOf({ migrations }: DocumentFormat<unknown>): number {
  return migrations.length + 1;
}

export function encode<T extends object>(format: DocumentFormat<T>, { value, writeId }: Decoded<T>): string {
  // A document that we could not read back would stop its job for good, so a bug has to fail here instead.
  const text = JSON.stringify({ formatVersion: currentVersionOf(format), writeId, ...v.parse(format.schema, value) });
  if (Buffer.byteLength(text) <= MOST_BYTES) return text;
  throw new UserError(
    `A ledger document would be larger than the limit of ${formatBytes(MOST_BYTES)}, and was not written.`,
    {
      hint: 'If it is the record of a job, `runyard cancel` empties its queue.',
    },
  );
}

export function decode<T>(format: DocumentFormat<T>, text: string, location: string): Decoded<T> {
  try {
    const json: unknown = JSON.parse(text);
    const { formatVersion } = v.parse(Versioned, json);
    if (formatVersion > currentVersionOf(format)) {
      const why = `has format ${formatVersion}, which is newer than this Runyard's format ${currentVersionOf(format)}`;
      throw new UnreadableDocument(location, why, 'Upgrade Runyard.');
    }
    const { writeId } = v.parse(Written, json);
    const current = format.migrations
      .slice(formatVersion - 1)
      .reduce((older, migrate) => migrate(older, location), json);
    return { writeId, value: v.parse(format.schema, current, { abortEarly: true }) };
  } catch (error) {
    if (error instanceof SyntaxError)
      throw new UnreadableDocument(location, `is damaged: ${messageOf(error)}`, format.remedy);
    if (!v.isValiError(error)) throw error;
    const [issue] = error.issues;
    throw new UnreadableDocument(
      location,
      `is damaged at ${v.getDotPath(issue) ?? 'its top'}: ${issue.message}`,
      format.remedy,
    );
  }
}

/** Whether two values are equal but for the fields that are not set. */
export function isStoredAlike(a: object | undefined, b: object | undefined): boolean {
  const [first, second] = [a, b].map((value): unknown => JSON.parse(JSON.stringify(value ?? null)));
  return isDeepStrictEqual(first, second);
}
