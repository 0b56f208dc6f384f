import type { Project } from '@runyard/testkit';
import { Account } from '../account/account.ts';
import { settle } from '../account/settle.ts';
import { catalogFiles } from '../catalogs/catalog.ts';
import { graphOf } from '../catalogs/graph.ts';
import { inProject, inTurn, runyard, timed, type Command } from '../measuring/commands.ts';
import { peakMbIn, watched } from '../measuring/memory.ts';
import { ratio, type Figure, type Row } from '../measuring/row.ts';

export const scale: Row = {
  name: 'scale',
  title: '10,000 jobs beside 1,000',
  measure: () =>
    withSettled(1000, (small) =>
      withSettled(10_000, async (large) => {
        const compare = (what: string, command: Command): Promise<Figure[]> => figuresOf(what, command, small, large);
        const validate = await compare('validate', runyard('validate'));
        const idle = await compare('idle pass', runyard('reconcile', '-e', 'prod'));
        for (const project of [small, large]) project.edit('jobs/team-0/job_0/job.yaml', 'minRows: 1', 'minRows: 2');
        const plan = await compare('plan --base', { ...runyard('plan', '--base', 'HEAD'), prints: /job_0/ });
        return [...validate, ...plan, ...idle];
      }),
    ),
};

function withSettled(jobs: number, work: (project: Project) => Promise<Figure[]>): Promise<Figure[]> {
  const account = new Account();
  return account.serving((env) =>
    inProject({ files: catalogFiles(graphOf(jobs)), env }, async (project) => {
      await settle(project, account);
      return work(project);
    }),
  );
}

async function figuresOf(what: string, command: Command, small: Project, large: Project): Promise<Figure[]> {
  const peaksMb: number[] = [];
  const times = await inTurn(3, {
    small: () => timed(small, watched(command)),
    async large() {
      const result = await timed(large, watched(command));
      peaksMb.push(peakMbIn(result));
      return result;
    },
  });
  return [
    ratio(`${what}, 10,000 / 1,000`, times.large, times.small, { atMost: 11 }),
    {
      what: `${what}, peak memory at 10,000`,
      readings: peaksMb.join(', '),
      value: Math.max(...peaksMb),
      unit: 'MB',
      target: { atMost: 1000 },
    },
  ];
}
