import { messageOf, UserError } from '@runyard/core';
import * as v from 'valibot';

/** Raise it with any change that an older Runyard would drop or misread, and migrate in `decode`. */
export const FORMAT_VERSION = 1;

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

const Envelope = v.object({ formatVersion: v.pipe(v.number(), v.integer(), v.minValue(1)), writeId: v.string() });

export function encode<T extends object>(schema: v.GenericSchema<T>, { value, writeId }: Decoded<T>): string {
  // A document that we could not read back would stop its job for good, so a bug has to fail here instead.
  return JSON.stringify({ formatVersion: FORMAT_VERSION, writeId, ...v.parse(schema, value) });
}

export function decode<T>(schema: v.GenericSchema<T>, text: string, location: string): Decoded<T> {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw new UnreadableDocument(location, `is damaged: ${messageOf(error)}`);
  }
  const { formatVersion } = check(v.pick(Envelope, ['formatVersion']), json, location);
  if (formatVersion > FORMAT_VERSION) {
    const why = `has format ${formatVersion}, which is newer than this Runyard's format ${FORMAT_VERSION}`;
    throw new UnreadableDocument(location, why, 'Upgrade Runyard.');
  }
  return { writeId: check(Envelope, json, location).writeId, value: check(schema, json, location) };
}

function check<T>(schema: v.GenericSchema<unknown, T>, json: unknown, location: string): T {
  const result = v.safeParse(schema, json, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  throw new UnreadableDocument(location, `is damaged at ${v.getDotPath(issue) ?? 'its top'}: ${issue.message}`);
}
