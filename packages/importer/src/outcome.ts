import type { Diagnostic } from '@runyard/catalog';

/** What became of one request. */
export interface Imported {
  kind: 'Job' | 'Application';
  name: string;
  /** From the working directory. */
  file: string;
  /** The definition. Left out if the request is refused. */
  yaml?: string;
  /** Why it is refused, each naming what cannot be expressed. */
  refusals: string[];
  /** What was left out or has changed, and what to do before merging. */
  notes: string[];
  /** What `validate` says of the definition. */
  diagnostics: Diagnostic[];
}

export type Remarks = Pick<Imported, 'refusals' | 'notes'>;

/** A definition, or part of one, as plain data. */
export type Fields = Record<string, unknown>;

/** The fields that hold something. */
export function present(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => !isEmpty(value)));
}

export function isEmpty(value: unknown): boolean {
  return value === undefined || (typeof value === 'object' && value !== null && Object.keys(value).length === 0);
}
