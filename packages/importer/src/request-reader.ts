import { quotedList } from '@runyard/catalog';
import { isBlock } from '@runyard/emr';
import type { Fields, Remarks } from './outcome.ts';

/** Hands out a block's fields one by one, and refuses whatever nobody took, so that nothing is dropped in silence. */
export class RequestReader {
  readonly #left: Map<string, unknown>;
  readonly #path: string;
  readonly #remarks: Remarks;

  constructor(fields: Fields, remarks: Remarks, path = '') {
    this.#left = new Map(Object.entries(fields));
    this.#remarks = remarks;
    this.#path = path;
  }

  take(field: string): unknown {
    const value = this.#left.get(field);
    this.#left.delete(field);
    return value;
  }

  ignore(fields: string[]): void {
    for (const field of fields) this.#left.delete(field);
  }

  text(field: string): string | undefined {
    const value = this.take(field);
    return value === undefined ? undefined : this.#asText(field, value);
  }

  texts(field: string): string[] {
    const value = this.take(field) ?? [];
    if (Array.isArray(value)) return value.map((item) => this.#asText(field, item) ?? '');
    this.#refuse(field, 'must be a list');
    return [];
  }

  block(field: string): RequestReader | undefined {
    const value = this.take(field);
    if (isBlock(value)) return new RequestReader(value, this.#remarks, `${this.#path}${field}.`);
    if (value !== undefined) this.#refuse(field, 'must be an object');
    return undefined;
  }

  /** The tags that are the user's to set. */
  tags(): unknown {
    const tags = this.take('tags');
    if (!isBlock(tags)) return tags;
    const reserved = Object.keys(tags).filter((key) => /^(aws|runyard):/i.test(key));
    if (reserved.length > 0)
      this.#remarks.notes.push(`Left out the tags that AWS or Runyard sets: ${quotedList(reserved, 'and')}.`);
    return Object.fromEntries(Object.entries(tags).filter(([key]) => !reserved.includes(key)));
  }

  rest(): Fields {
    const rest = Object.fromEntries(this.#left);
    this.#left.clear();
    return rest;
  }

  finish(): void {
    for (const field of Object.keys(this.rest())) this.#refuse(field, 'is not a field that Runyard can send');
  }

  #asText(field: string, value: unknown): string | undefined {
    if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return String(value);
    this.#refuse(field, 'must be text');
    return undefined;
  }

  #refuse(field: string, why: string): void {
    this.#remarks.refusals.push(`"${this.#path}${field}" ${why}.`);
  }
}

/** The paths of the values that Step Functions or CloudFormation work out as they run. */
export function computedFields(value: unknown, path = ''): string[] {
  if (typeof value === 'string') return /^\{%.*%\}$/s.test(value) ? [path] : [];
  if (Array.isArray(value)) return value.flatMap((item, index) => computedFields(item, `${path}[${index}]`));
  if (!isBlock(value)) return [];
  if (Object.keys(value).length === 1 && /^(ref|fn::\w+)$/i.test(Object.keys(value).join())) return [path];
  return Object.entries(value).flatMap(([key, item]) => {
    const below = path === '' ? key : `${path}.${key}`;
    return key.endsWith('.$') ? [below] : computedFields(item, below);
  });
}
