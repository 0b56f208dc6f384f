const KNOWN_AT_LOAD = /\$\{\{\s*(?:environment|vars\.([^\s{}]+))\s*\}\}/g;

/**
 * Replaces `environment`, and each `vars.*` that `valueOf` answers for. Unlike `substitute`, it takes text that has
 * not been checked yet, and leaves whatever else is in it for the rules to judge.
 */
export function fillIn(text: string, environment: string, valueOf?: (name: string) => string | undefined): string {
  return text.replace(KNOWN_AT_LOAD, (expression, name: string | undefined) =>
    name === undefined ? environment : (valueOf?.(name) ?? expression),
  );
}
