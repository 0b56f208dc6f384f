import { type Rule, walk } from '@runyard/catalog';
import { codePathsOf } from './code-paths.ts';

export const outsideRepository: Rule = {
  name: 'outside-repository',
  severity: 'error',
  description:
    'A path, or a link, leads out of the repository or into its `.git` folder. Only what a reviewer can see is ' +
    'read and uploaded.',
  failing: { job: 'spark: { files: [../../.aws/credentials] }' },
  passing: { job: 'spark: { files: [../common/sites.csv] }', files: { '../common/sites.csv': 'site' } },
  job(job, { repository, report }) {
    for (const { field, declared, path, mayBeFolder } of codePathsOf(job)) {
      const { kind } = repository.lookUp(path);
      if (kind === 'outside')
        report(field, `"${declared}" leads outside the repository. Move it in, or give an s3:// URI.`);
      if (kind !== 'folder' || !mayBeFolder) continue;
      for (const { path: link, found } of walk(repository, path)) {
        if (found.kind === 'outside')
          report(field, `"${repository.display(link)}" is a link that leads outside the repository.`);
      }
    }
  },
};
