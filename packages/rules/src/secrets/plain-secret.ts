import { isNull, type Rule, type ScalarNode, type YamlNode } from '@runyard/catalog';
import { findSecrets, type FoundSecret, isReference, optionBefore, quoteSafely, secrecyOfName } from '@runyard/core';

/** The maps whose keys name their values. In others, such as `columns`, `password` is a name like any other. */
const SETTINGS = new Set(['conf', 'env', 'options', 'properties', 'tags', 'vars']);
const PROSE = new Set(['description', 'where']);

interface Written {
  node: ScalarNode;
  /** The field that holds it, or that holds its map or list. */
  field: string;
  /** Its key among settings, or the option before it among arguments. */
  name?: string;
}

export const plainSecret: Rule = {
  name: 'plain-secret',
  severity: 'warning',
  description:
    'A password, token or key is written into a definition. Git keeps it for ever, and anyone who may call ' +
    '`GetJobRun` can read it. Keep it in Secrets Manager under a customer-managed KMS key, let ' +
    '`emr-serverless.amazonaws.com` read both, and write `EMR.secret@NAME`. A value in the shape of an AWS access ' +
    'key, a GitHub or Slack token or a private key is an error. No diagnostic or plan shows the value.',
  failing: { job: 'spark:\n  env: { DB_PASSWORD: hunter2 }' },
  passing: { job: 'spark:\n  env: { DB_PASSWORD: EMR.secret@prod/db }' },
  document(root, { reportAt }) {
    visit(root, '', undefined, (written) => {
      const secret = secretIn(written);
      if (!secret) return;
      const { node, field } = written;
      const isIssued = secret.certainty === 'issued';
      reportAt(
        node,
        `${secret.what} is written here in plain text. ${fixFor(field)}${isIssued ? ' Revoke this one.' : ''}`,
        {
          severity: isIssued ? 'error' : 'warning',
          secret: survivesMasking(node, secret),
        },
      );
    });
  },
};

function visit(node: YamlNode, field: string, name: string | undefined, found: (written: Written) => void): void {
  if (node.kind === 'scalar') {
    if (!isNull(node)) found({ node, field, name });
  } else if (node.kind === 'map') {
    const isSettings = SETTINGS.has(field);
    node.fields.forEach((child, key) => visit(child, isSettings ? field : key, isSettings ? key : undefined, found));
  } else {
    const args = field === 'args' ? node.items.map((item) => (item.kind === 'scalar' ? item.text : '')) : [];
    node.items.forEach((item, index) => visit(item, field, optionBefore(args, index), found));
  }
}

function secretIn({ node: { text }, field, name }: Written): FoundSecret | undefined {
  const found = findSecrets(text);
  const certainty = name === undefined || isReference(text) ? undefined : secrecyOfName(name);
  if (certainty) found.push({ start: 0, end: text.length, what: `the value of ${name}`, certainty });
  return found.find(({ certainty, start, end }) => {
    if (certainty === 'issued') return true;
    return !PROSE.has(field) && (certainty === 'sure' || looksMadeUp(text.slice(start, end)));
  });
}

/** Unlike the name of a secret, such as `prod/db-2`, or a word. */
function looksMadeUp(value: string): boolean {
  return (
    value.length >= 8 &&
    !/\s/.test(value) &&
    /[A-Za-z]\d+[A-Za-z]|\d[A-Za-z]+\d|[A-Za-z\d]{20}|[A-Za-z]\d{3}/.test(value)
  );
}

function fixFor(field: string): string {
  if (field === 'webhookEnv') return 'Give the name of a variable that holds it.';
  const reference = 'Keep it in Secrets Manager, and write "EMR.secret@NAME"';
  return ['args', 'location', 'options', 'tags'].includes(field)
    ? `${reference} under "spark.env".`
    : `${reference} as the whole value.`;
}

/** As under an anchor, where nothing on the line tells that it is a secret. */
function survivesMasking({ source, offset, text }: ScalarNode, { start, end }: FoundSecret): boolean {
  const line = source.positionOf(offset).line - source.firstLine + 1;
  return quoteSafely(source.lines, line, '').sourceLine.includes(text.slice(start, end).trim());
}
