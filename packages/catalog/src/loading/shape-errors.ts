import { shapes } from '#validators';
import { suggest } from '@runyard/core';
import type { ErrorObject } from 'ajv';
import { didYouMean, formatPath, nearestOrAll, quotedList } from '../diagnostics/wording.ts';
import { OPENING } from '../expressions/parse.ts';
import { type Kind, type Shape, shapeOfChild } from '../schema/shape.ts';
import { oddSpaceMessage } from '../yaml/explain-syntax.ts';
import { childOf, isNull, type MapNode, nodeAt, type Path, type YamlNode } from '../yaml/nodes.ts';

export interface ShapeError {
  rule: 'unknown-field' | 'missing-field' | 'invalid-value';
  path: Path;
  at?: 'key';
  message: string;
  /** The field that a misspelt one probably stands for. */
  meant?: Path;
  secret?: boolean;
}

interface Params {
  additionalProperty?: string;
  missingProperty?: string;
  propertyName?: string;
}

/** The field that has to go for one of the validator's errors to go. Nothing for an error that only details another. */
export function pathOfError(error: ErrorObject, root: MapNode): Path | undefined {
  if (error.propertyName !== undefined || error.schemaPath.includes('/oneOf/')) return undefined;
  const path: (string | number)[] = [];
  let node: YamlNode | undefined = root;
  for (const part of error.instancePath.split('/').slice(1)) {
    const key: string | number =
      node?.kind === 'list' ? Number(part) : part.replaceAll('~1', '/').replaceAll('~0', '~');
    path.push(key);
    node = childOf(node, key);
  }
  const { additionalProperty, propertyName } = error.params as Params;
  const key = additionalProperty ?? propertyName;
  return key === undefined ? path : [...path, key];
}

/** Puts one of the validator's errors in the user's terms. */
export function explainShapeError(
  error: ErrorObject,
  { kind, node: root }: { kind: Kind; node: MapNode },
  { partial }: { partial: boolean },
): ShapeError | undefined {
  const path = pathOfError(error, root);
  if (!path) return undefined;
  const shapeAt = (at: Path): Shape => at.reduce(shapeOfChild, shapes[kind]) ?? {};
  const [shape, node] = [shapeAt(path), nodeAt(root, path)];
  const subject = path.length === 0 ? `this ${kind}` : `"${formatPath(path)}"`;

  switch (error.keyword) {
    case 'additionalProperties':
      return unknownField(path, shapeAt(path.slice(0, -1)), kind);
    case 'propertyNames': {
      const expected = shapeAt(path.slice(0, -1)).propertyNames?.expected ?? 'a name';
      return { rule: 'invalid-value', path, at: 'key', message: `"${path.at(-1)}" must be ${expected}.` };
    }
    case 'required': {
      const field = (error.params as Params).missingProperty ?? '';
      const example = shape.properties?.[field]?.examples?.[0] as string | number | undefined;
      const hint = example === undefined ? '' : `, as in ${field}: ${JSON.stringify(example)}`;
      const message = `${subject} needs "${field}"${hint}.`;
      return partial ? undefined : { rule: 'missing-field', path: [...path, field], message };
    }
    case 'oneOf':
      // Which program a job has may be settled by another layer.
      return node?.kind === 'map' && !(partial && path.length === 0)
        ? notExactlyOne(path, node, shape, subject)
        : undefined;
    default: {
      const text = node?.kind === 'scalar' ? node.text : undefined;
      if (partial && error.keyword === 'pattern' && text?.includes(OPENING)) return undefined;
      const message = `${subject} must be ${expectation(error.keyword, shape)}.${advice(node, shape)}`;
      // The likely slip there is the URL itself, which is a credential.
      return { rule: 'invalid-value', path, message, secret: path.at(-1) === 'webhookEnv' };
    }
  }
}

function notExactlyOne(path: Path, node: MapNode, shape: Shape, subject: string): ShapeError | undefined {
  const options = shape.exactlyOneOf ?? [];
  const given = [...node.fields].flatMap(([key, value]) => (options.includes(key) && !isNull(value) ? [key] : []));
  const [, second] = given;
  if (second !== undefined) {
    const message = `${subject} takes only one of ${quotedList(given, 'and')}.`;
    return { rule: 'invalid-value', path: [...path, second], at: 'key', message };
  }
  const isMisspelt = [...node.fields.keys()].some((key) => !shapeOfChild(shape, key) && suggest(key, options));
  return isMisspelt
    ? undefined
    : { rule: 'missing-field', path, message: `${subject} needs ${quotedList(options, 'or')}.` };
}

function unknownField(path: Path, parent: Shape, kind: Kind): ShapeError {
  const [key, above] = [String(path.at(-1)), path.slice(0, -1)];
  const odd = /[\u00a0\u2000-\u200b\u3000]/.exec(key)?.[0];
  const fields = Object.keys(parent.properties ?? {});
  if (above.length === 0) fields.push(kind === 'Catalog' ? 'defaults' : 'environments');
  const near = suggest(key.trim(), fields);
  const home = fields.find((field) => Object.hasOwn(parent.properties?.[field]?.properties ?? {}, key));
  let hint = nearestOrAll(key, fields);
  if (home) hint = ` It belongs under "${home}".`;
  else if (above.length > 0 && !near && shapeOfChild(shapes[kind], key)) hint = ' It belongs at the top level.';
  const owner = above.length === 0 ? `${kind === 'Application' ? 'an' : 'a'} ${kind}` : `"${formatPath(above)}"`;
  const message = odd ? oddSpaceMessage(odd) : `${owner} has no field "${key}".${hint}`;
  const meant = home ? [...above, home, key] : near && [...above, near];
  return { rule: 'unknown-field', path, at: 'key', message, ...(meant && { meant }) };
}

const TYPE_WORDS: Record<string, string> = {
  string: 'text',
  integer: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a map',
};

function expectation(keyword: string, shape: Shape): string {
  const options = (shape.enum ?? shape.shorthand?.enum)?.map(String);
  if (options) return `${shape.shorthand ? 'a map, ' : ''}${quotedList(options, 'or')}`;
  if (shape.expected) return shape.expected;
  if (keyword === 'minLength' || keyword === 'minItems') return 'left out or given a value';
  const type = (shape.anyOf ?? [shape]).map((option) => TYPE_WORDS[String(option.type)]).join(' or ');
  if (shape.minimum === undefined) return type;
  if (shape.minimum === shape.maximum) return String(shape.minimum);
  return `${type} ${shape.maximum === undefined ? `of ${shape.minimum} or more` : `from ${shape.minimum} to ${shape.maximum}`}`;
}

function advice(node: YamlNode | undefined, shape: Shape): string {
  if (node?.kind === 'map' && shape.type === 'string') return ' Quote a value that holds ": " or starts with "{".';
  if (node?.kind !== 'scalar') return '';
  if (shape.type === 'boolean' && /^(yes|y|on|1)$/i.test(node.text)) return ' Did you mean true?';
  if (shape.type === 'boolean' && /^(no|n|off|0)$/i.test(node.text)) return ' Did you mean false?';
  if (shape.type === 'array') return ' Put [ ] around it, with commas between the items.';
  if (shape.type === 'string' && isNull(node)) return ' Quote a value that is empty or starts with "#".';
  return didYouMean(node.text, (shape.enum ?? shape.shorthand?.enum ?? []).map(String));
}
