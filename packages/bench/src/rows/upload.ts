import { Account } from '../account/account.ts';
import { deploy } from '../account/settle.ts';
import { catalogFiles } from '../catalogs/catalog.ts';
import { graphOf } from '../catalogs/graph.ts';
import { inProject, runyard, timed } from '../measuring/commands.ts';
import type { Row } from '../measuring/row.ts';

export const upload: Row = {
  name: 'upload',
  title: '`apply` after one script of 1,000 changed',
  measure() {
    const account = new Account();
    return account.serving((env) =>
      inProject({ files: catalogFiles(graphOf(1000)), env }, async (project) => {
        await deploy(project, account);
        project.edit('jobs/team-5/job_500/main.py', '.write.', '.distinct().write.');
        project.commit();
        await timed(project, { ...runyard('apply', '-e', 'prod'), prints: /job_500/ });
        const calls = account.takeCalls();
        const uploads = calls.filter(({ writes, resource }) => writes && resource.includes('/code/')).length;
        if (uploads === 0) throw new Error('The changed script was not uploaded.');
        const readings = `among ${calls.length} calls`;
        return [{ what: 'uploads of code', readings, value: uploads, unit: 'calls', target: { atMost: 1 } }];
      }),
    );
  },
};
