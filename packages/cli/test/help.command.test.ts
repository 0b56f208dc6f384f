import { join } from 'node:path';
import { aProject, REPOSITORY_ROOT } from '@runyard/testkit';
import { format } from 'prettier';
import { describe, expect, it } from 'vitest';
import { commandReference } from '../scripts/command-reference.ts';
import { COMMANDS } from '../src/commands/index.ts';
import { commandReachedBy } from './command-line.ts';

describe('help', () => {
  it.each(['', ...COMMANDS.map(({ name }) => name)])('of `runyard %s` reads as it should', async (name) => {
    const { stdout, exitCode } = await aProject({ git: false }).run(`${name} --help`.trim());
    expect(exitCode).toBe(0);
    await expect(stdout).toMatchFileSnapshot(`golden/help/${name.replace(' ', '-') || 'runyard'}.txt`);
  });

  it.each(COMMANDS.filter(({ run }) => run))(
    'of $name has examples that parse, and the shape of its JSON',
    async (command) => {
      expect(command.json).toBeDefined();
      expect(command.examples).not.toHaveLength(0);
      for (const [line] of command.examples ?? []) {
        expect(await commandReachedBy(line)).toBe(command.name);
      }
    },
  );

  it('is what the manual says', async () => {
    const page = await format(commandReference(), { parser: 'markdown' });
    await expect(page).toMatchFileSnapshot(join(REPOSITORY_ROOT, 'docs/reference/commands.md'));
  });
});
