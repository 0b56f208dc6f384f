import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { aProject } from '@runyard/testkit';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Checkout } from './checkout.ts';

function twoCommits() {
  const project = aProject({ files: { 'jobs/a.yaml': 'first', 'jobs/b.yaml': 'first', '.gitignore': '*.log' } });
  const first = project.git('rev-parse', 'HEAD');
  project.write({ 'jobs/a.yaml': 'second' });
  const second = project.commit();
  return { project, first, second, checkout: Checkout.require(project.path('jobs'), 'the test') };
}

describe('a checkout', () => {
  it('is not found outside a repository', () => {
    const { folder } = aProject({ git: false });
    expect(Checkout.find(folder)).toBeUndefined();
    expect(() => Checkout.require(folder, '--base')).toThrow(/--base needs git/);
  });

  it('is found from inside a git hook', () => {
    const project = aProject({ files: { 'jobs/a.yaml': '' } });
    vi.stubEnv('GIT_DIR', project.path('.git'));
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(Checkout.find(project.path('jobs'))?.root).toBe(project.folder);
  });

  it('has no head before the first commit', () => {
    const { folder } = aProject();
    expect(Checkout.require(folder, 'the test').head()).toBeUndefined();
  });

  it('lists edited, removed and new files, whatever their names, and not ignored ones', () => {
    const { project, first, checkout } = twoCommits();
    rmSync(project.path('jobs/b.yaml'));
    project.write({ 'jobs/é "new".py': '', 'jobs/run.log': '' });
    expect(checkout.changedFiles(first)).toEqual(
      ['jobs/a.yaml', 'jobs/b.yaml', 'jobs/é "new".py'].map((file) => project.path(file)),
    );
  });

  it('knows how it stands to another commit', () => {
    const { project, first, second, checkout } = twoCommits();
    expect([first, second, 'f'.repeat(40)].map((commit) => checkout.relationTo(commit))).toEqual([
      'contains',
      'contains',
      'unknown',
    ]);
    project.git('checkout', '--quiet', first);
    expect(checkout.relationTo(second)).toBe('behind');
    project.commit('Go another way');
    expect(checkout.relationTo(second)).toBe('diverged');
    expect(checkout.mergeBase(second)).toBe(first);
  });

  it('says that it is shallow rather than guess', () => {
    const { project, first, second } = twoCommits();
    const clone = aProject({ git: false });
    clone.git('clone', '--quiet', '--depth=1', `file://${project.folder}`, '.');
    const checkout = Checkout.require(clone.folder, 'the test');
    expect(checkout.relationTo(second)).toBe('contains');
    expect(() => checkout.relationTo(first)).toThrow(/shallow/);
    expect(() => checkout.mergeBase(first)).toThrow(/shallow/);
  });

  it('takes a revision that looks like a flag for a name', () => {
    expect(() => twoCommits().checkout.resolve('--all')).toThrow('No git revision is named "--all".');
  });

  it('lends the files of an older commit, and leaves the repository as it was', async () => {
    const { project, first, checkout } = twoCommits();
    const [folder, text] = await checkout.withTree(first, (tree) => [
      tree,
      readFileSync(join(tree, 'jobs/a.yaml'), 'utf8'),
    ]);
    expect(text).toBe('first');
    expect(existsSync(folder)).toBe(false);
    expect(project.git('status', '--porcelain')).toBe('');
  });
});
