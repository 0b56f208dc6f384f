import { join } from 'node:path';
import { REPOSITORY_ROOT } from '@runyard/testkit';
import { catalogFiles } from '../catalogs/catalog.ts';
import { graphOf } from '../catalogs/graph.ts';
import { inProject, inTurn, runyard, timed, type Command } from '../measuring/commands.ts';
import { ratio, type Row } from '../measuring/row.ts';
import { nodePeer } from '../peers/install.ts';

export const validate: Row = {
  name: 'validate',
  title: 'All rules on 1,000 jobs in two environments, beside a check of their schema alone',
  async measure() {
    const ajv: Command = {
      program: process.execPath,
      args: [
        join(await nodePeer('ajv', ['ajv-cli@5.0.0']), 'node_modules/ajv-cli/dist/index.js'),
        ...['validate', '--strict=false', '-s', join(REPOSITORY_ROOT, 'schemas/job.json'), '-d', 'jobs/*/*/job.yaml'],
      ],
      prints: /^(.* valid\n){1000}/,
    };
    return inProject({ files: catalogFiles(graphOf(1000)) }, async (project) => {
      const times = await inTurn(9, {
        ours: () => timed(project, runyard('validate')),
        ajv: () => timed(project, ajv),
      });
      return [ratio('validate / ajv-cli 5.0.0', times.ours, times.ajv, { atMost: 1.5 })];
    });
  },
};
