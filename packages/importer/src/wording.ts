import { isUploaded } from '@runyard/catalog';
import { hideSecrets } from '@runyard/core';
import type { Remarks } from './outcome.ts';

export function refuseRelative(field: string, path: string, { refusals }: Remarks): void {
  if (path === '') refusals.push(`"${field}" is missing.`);
  else if (isUploaded(path)) {
    refusals.push(
      `"${field}" is ${shown(path)}, which is neither a URI nor an absolute path, so Runyard would look for it in the repository. ` +
        'Give the S3 URI or the absolute path of the file to run.',
    );
  }
}

/** Refuses the words of a string of parameters that no field can hold. */
export function refuseWords(field: string, words: string[], { refusals }: Remarks): void {
  const options = words.filter((word) => word.startsWith('-')).map((option) => option.replace(/=.*/s, ''));
  for (const option of options) {
    refusals.push(
      `"${field}" has the option ${shown(option)}, which a definition cannot hold. Remove it, or write it as a setting.`,
    );
  }
  const [first] = words;
  if (first !== undefined && !first.startsWith('-')) {
    refusals.push(
      `"${field}" has ${shown(first)}, which belongs to no option. A value with a space needs double quotes.`,
    );
  }
}

function shown(text: string): string {
  const safe = hideSecrets(text);
  return JSON.stringify(safe.length > 80 ? `${safe.slice(0, 80)}…` : safe);
}
