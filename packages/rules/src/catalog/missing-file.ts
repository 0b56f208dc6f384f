import type { Rule } from '@runyard/catalog';
import { codePathsOf } from './code-paths.ts';

export const missingFile: Rule = {
  name: 'missing-file',
  severity: 'error',
  description:
    'A relative path leads to no file, or cannot be read. Letter case counts, even where the disk ignores it, ' +
    'since it does on the machine that deploys.',
  failing: { job: 'spark: { entryPoint: Main.py }' },
  passing: { job: 'spark: { entryPoint: main.py }' },
  job(job, { repository, report, didYouMean }) {
    for (const { field, declared, path, mayBeFolder } of codePathsOf(job)) {
      const found = repository.lookUp(path);
      if (found.kind === 'missing') {
        const hint = hintFor(declared, found.name, didYouMean(found.name, found.siblings.keys()));
        report(field, `there is no file "${repository.display(path)}".${hint}`);
      } else if (found.kind === 'unreadable') {
        report(field, `"${declared}" cannot be read: ${found.why}.`);
      } else if (found.kind === 'folder' && !mayBeFolder) {
        report(
          field,
          `"${declared}" is a folder, and this field takes files. Folders go under "pyFiles" or "archives".`,
        );
      }
    }
  },
};

function hintFor(declared: string, name: string, suggestion: string): string {
  if (declared.includes('\\')) return ' Write paths with "/".';
  if (declared.includes('*')) return ' List each file: patterns are not expanded.';
  if (suggestion.toLowerCase().includes(`"${name.toLowerCase()}"`)) return ` Letter case counts.${suggestion}`;
  return suggestion || " A path starts at the job's folder.";
}
