/** A name says what its value is by how it ends: `DB_PASSWORD` holds a secret, and `passwordFile` does not. */
const SURE_ENDING =
  /(?:password|passwd|passphrase|\w pwd|\w pass|(?:api|access|auth|bearer|bot|github|refresh|sas|session|slack) ?token|(?:api|account|private|secret|secret access) ?key|(?:api|app|client) ?secret)$/;
/** These also name things that are no secret: the id of one in Secrets Manager, a page token, a word in a text. */
const LIKELY_ENDING = /(?:secret|token|credentials?|^pwd)$/;

/** Whether a setting, variable or option of this name is for a secret. */
export function secrecyOfName(name: string): 'sure' | 'likely' | undefined {
  // Most names are neither, and this runs on every one of a large catalog.
  if (!/pass|pwd|token|key|secret|credential/i.test(name)) return undefined;
  const words = name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .replace(/[^A-Za-z\d]+/g, ' ')
    .trim()
    .toLowerCase();
  // `--first-pass` and `num_pass` count passes over data.
  if (words.endsWith(' pass') && !/(?:db|database|jdbc|sql|pg|smtp|ftp|user|admin) pass$/.test(words)) return undefined;
  if (SURE_ENDING.test(words)) return 'sure';
  return LIKELY_ENDING.test(words) ? 'likely' : undefined;
}

/** Whether a value only says where a secret is kept, or is a switch or a placeholder. */
export function isReference(value: string): boolean {
  return /^(?:$|EMR\.secret@|arn:aws|s3[an]?:\/\/|(?:true|false|null|none)$|\$\{.*\}$|\$[A-Z_]+$|\.{0,2}\/[\w.-]+\/|<.*>$)/i.test(
    value,
  );
}
