import { aProject } from '@runyard/testkit';
import { expect, it } from 'vitest';
import { openCatalog } from '../catalog.ts';
import { gitFacts } from './facts.ts';

it("counts a change to the defaults among a job's own, and no other change to the catalog's file", async () => {
  const project = aProject({ example: true });
  const edit = (from: string, to: string) => {
    project.edit('jobs/catalog.yaml', from, to);
    return project.commit(to);
  };
  edit('timeout: 30m', 'timeout: 40m');
  project.write({ 'jobs/late.yaml': 'kind: Job\nname: late\nspark: { entryPoint: late.py }\n', 'jobs/late.py': '' });
  project.commit('Add a job');
  const upTo = edit('retries: 2', 'retries: 3');
  edit('vcpu: 16', 'vcpu: 32');
  project.write({ 'jobs/late.py': 'print(1)\n' });
  project.commit('Edit the job');
  edit('timeout: 40m', 'timeout: 50m');

  const catalogFolder = project.path('jobs');
  const catalog = openCatalog({ catalogFolder, environment: 'local' });
  const subjects = async (options) => {
    const job = { name: 'late', job: catalog.jobs.get('late') };
    return (await gitFacts(catalogFolder, catalog).changesTo(job, options)).map(({ subject }) => subject);
  };
  expect(await subjects({ limit: 10 })).toEqual(['timeout: 50m', 'Edit the job', 'retries: 3', 'Add a job']);
  expect(await subjects({ limit: 1, upTo })).toEqual(['retries: 3']);
});
