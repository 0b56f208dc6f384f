import { inProject, inTurn, runyard, timed } from '../measuring/commands.ts';
import { ratio, type Row } from '../measuring/row.ts';

export const startUp: Row = {
  name: 'start-up',
  title: 'The shortest commands, beside Node doing nothing',
  measure: () =>
    inProject({ example: true }, async (project) => {
      const times = await inTurn(31, {
        node: () => timed(project, { program: process.execPath, args: ['-e', '0'] }),
        help: () => timed(project, runyard('--help')),
        validate: () => timed(project, runyard('validate')),
      });
      return [
        ratio('--help / node -e 0', times.help, times.node, { atMost: 2 }),
        ratio('validate on the example / node -e 0', times.validate, times.node, { atMost: 5 }),
      ];
    }),
};
