import { parseDaysAndTime, suggest } from '@runyard/core';

const RUN_FIELDS = ['time', 'date', 'year', 'month', 'day', 'hour', 'minute'] as const;
const INPUT_FIELDS = ['location', 'locations', 'table'] as const;
const OUTPUT_FIELDS = ['location', 'bucket', 'prefix'] as const;

export type RunField = (typeof RUN_FIELDS)[number];

/** What an expression names. */
export type Reference =
  | { kind: 'run'; field: RunField; offset?: { days: number; ms: number } }
  | { kind: 'attempt' | 'environment' | 'commit' | 'checkpoint' | 'braces' }
  | { kind: 'var'; name: string }
  | { kind: 'input'; name: string; field: (typeof INPUT_FIELDS)[number] }
  | { kind: 'output'; name: string; field: (typeof OUTPUT_FIELDS)[number] };

export interface Expression {
  kind: 'expression';
  /** As it was written, braces included. */
  source: string;
  /** Where `source` begins in the template. */
  index: number;
  /** What lies between the braces, trimmed: `run.date - 1d`. */
  text: string;
  reference: Reference;
}

export type TemplatePart = { kind: 'text'; source: string } | Expression;

/** The sources of the parts, joined, are the template. */
export type ParsedTemplate = { ok: true; parts: TemplatePart[] } | { ok: false; problem: string; index: number };

export const OPENING = '${{';
const CLOSING = '}}';

const PLAIN_NAMES = new Map<string, Reference>([
  ['run.attempt', { kind: 'attempt' }],
  ['environment', { kind: 'environment' }],
  ['git.commit', { kind: 'commit' }],
  ['checkpoint.location', { kind: 'checkpoint' }],
  // The way to pass the opening braces themselves to a job, as in GitHub Actions.
  [`'${OPENING}'`, { kind: 'braces' }],
]);

/** Thousands of jobs use the same few templates, and many rules read each. */
const parsedTemplates = new Map<string, ParsedTemplate>();
const MOST_REMEMBERED = 2000;

export function parseTemplate(template: string): ParsedTemplate {
  let parsed = parsedTemplates.get(template);
  if (!parsed) {
    if (parsedTemplates.size >= MOST_REMEMBERED) parsedTemplates.clear();
    parsedTemplates.set(template, (parsed = readTemplate(template)));
  }
  return parsed;
}

function readTemplate(template: string): ParsedTemplate {
  const parts: TemplatePart[] = [];
  let done = 0;
  for (let index = template.indexOf(OPENING); index >= 0; index = template.indexOf(OPENING, done)) {
    const end = template.indexOf(CLOSING, index);
    if (end < 0) return { ok: false, problem: `"${OPENING}" is never closed with "${CLOSING}"`, index };
    const text = template.slice(index + OPENING.length, end).trim();
    const reference = readReference(text);
    if (typeof reference === 'string') return { ok: false, problem: reference, index };
    if (index > done) parts.push({ kind: 'text', source: template.slice(done, index) });
    done = end + CLOSING.length;
    parts.push({ kind: 'expression', source: template.slice(index, done), index, text, reference });
  }
  if (done < template.length) parts.push({ kind: 'text', source: template.slice(done) });
  return { ok: true, parts };
}

/** A template's expressions. One that does not parse has none. */
export function expressionsIn(template: string): Expression[] {
  if (!template.includes(OPENING)) return [];
  const parsed = parseTemplate(template);
  return parsed.ok ? parsed.parts.filter((part) => part.kind === 'expression') : [];
}

/** Whether its value depends on the run time. `run.attempt` does not. */
export function usesRunTime(template: string): boolean {
  return expressionsIn(template).some(({ reference }) => reference.kind === 'run');
}

/** The template whose value is exactly this text. */
export function escapeTemplate(text: string): string {
  return text.split(OPENING).join(`${OPENING} '${OPENING}' ${CLOSING}`);
}

/** The reference, or what is wrong with the text. */
function readReference(text: string): Reference | string {
  const plain = PLAIN_NAMES.get(text);
  if (plain) return plain;

  const [, runField, sign, amount = ''] = /^run\.(\w+)(?:\s*([+-])(.*))?$/s.exec(text) ?? [];
  if (isOneOf(runField, RUN_FIELDS)) {
    if (!sign) return { kind: 'run', field: runField };
    const offset = parseDaysAndTime(amount);
    if (!offset) return `the offset in "${text}" is not a duration, such as 1d, 6h or 1h30m`;
    return { kind: 'run', field: runField, offset: sign === '+' ? offset : { days: -offset.days, ms: -offset.ms } };
  }

  const [, variable] = /^vars\.([\p{L}\p{N}_.-]+)$/u.exec(text) ?? [];
  if (variable) return { kind: 'var', name: variable };

  const [, side, name = '', field] = /^(inputs|outputs)\.([\p{L}\p{N}_-]+)(?:\.(\w+))?$/u.exec(text) ?? [];
  if (side === 'inputs' && isOneOf(field, INPUT_FIELDS)) return { kind: 'input', name, field };
  if (side === 'outputs' && isOneOf(field, OUTPUT_FIELDS)) return { kind: 'output', name, field };
  if (side) {
    const fields = side === 'inputs' ? INPUT_FIELDS : OUTPUT_FIELDS;
    return `"${text}" is not a name: "${side}.${name}" has ${fields.map((known) => `.${known}`).join(', ')}`;
  }
  return whyUnknown(text);
}

function whyUnknown(text: string): string {
  if (text === '') return 'the expression is empty';
  if (/^[\w.-]+\s*[+-]\s*\d+[dhms]/.test(text) && !text.startsWith('run.')) {
    return `only the run time takes an offset, as in "run.date - 1d"`;
  }
  const [, name] = /^([\w.]+)(?:\s*[+-]\s*\w+)?$/.exec(text) ?? [];
  if (!name) return `"${text}" is not a name: an expression holds one name, and no logic`;
  if (name === 'run.attempt') return '"run.attempt" is a count, and takes no offset';
  const respelled = name.replace(/^(var|input|output)\./, '$1s.');
  const near =
    respelled === name
      ? suggest(name, [...RUN_FIELDS.map((field) => `run.${field}`), ...PLAIN_NAMES.keys()])
      : respelled;
  return near
    ? `"${name}" is not a name. Did you mean "${near}"?`
    : `"${name}" is not a name: there are run.*, vars.*, inputs.*, outputs.*, environment, git.commit and checkpoint.location`;
}

function isOneOf<Value extends string>(text: string | undefined, values: readonly Value[]): text is Value {
  return values.some((value) => value === text);
}
