import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { aLocalEnvironment } from '@runyard/testkit';
import { describe, expect, it, onTestFinished } from 'vitest';
import { openLocal } from '../src/open-local.ts';
import { FolderStore } from '../src/store/folder-store.ts';
import { unlessEvicted, WriteLock } from '../src/store/write-lock.ts';
import { FolderTables } from '../src/tables/folder-tables.ts';
import { aFolder } from './folder.ts';

/** Appends its name to a shared list, by compare-and-swap, and prints a dot for each time that it was told it had. */
const APPENDER = `
  import { FolderStore } from ${JSON.stringify(new URL('../src/store/folder-store.ts', import.meta.url).href)};
  import { writeSync } from 'node:fs';
  const [home, name, times] = process.argv.slice(1);
  const store = new FolderStore(home);
  for (let done = 0; done < Number(times); ) {
    const { body, version } = await store.get(home + 'list');
    const result = await store.put(home + 'list', Buffer.concat([body, Buffer.from(name)]), { kind: 'unchanged', version });
    if (result.kind === 'written') done += writeSync(1, '.');
  }`;

function anAppender(home: string, name: string, times: number) {
  const args = ['--import', 'tsx', '--input-type=module', '--eval', APPENDER, home, name, String(times)];
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  let dots = '';
  child.stdout.on('data', (chunk) => (dots += String(chunk)));
  return { child, acknowledged: once(child, 'close').then(() => dots.length) };
}

describe('the folder store', () => {
  it('loses no write among racing processes, one of which is killed', async () => {
    const home = aFolder();
    writeFileSync(`${home}list`, '');
    const [a, b, killed] = [anAppender(home, 'a', 150), anAppender(home, 'b', 150), anAppender(home, 'k', Infinity)];
    await Promise.all([once(killed.child.stdout, 'data'), once(a.child.stdout, 'data')]);
    killed.child.kill('SIGKILL');
    const [, , told] = await Promise.all([a.acknowledged, b.acknowledged, killed.acknowledged]);

    const count = (name: string) => readFileSync(`${home}list`, 'utf8').split(name).length - 1;
    expect([count('a'), count('b')]).toEqual([150, 150]);
    expect([told, told + 1]).toContain(count('k'));
  });

  it('takes over the lock of a writer that died holding it', async () => {
    const home = aFolder();
    mkdirSync(`${home}tmp/lock/1-dead`, { recursive: true });
    writeFileSync(`${home}tmp/lock/1-dead/new`, 'half');
    expect(await new FolderStore(home).put(`${home}doc`, Buffer.from('whole'))).toMatchObject({ kind: 'written' });
    expect(readdirSync(`${home}tmp/lock`)).toEqual([]);
  });

  it('makes a writer that was evicted while paused look again before it commits', async () => {
    const home = aFolder();
    const seen: boolean[] = [];
    await new WriteLock(home).hold(
      (own) => {
        seen.push(existsSync(`${home}doc`));
        if (seen.length === 1) renameSync(own, `${home}evicted`);
        unlessEvicted(() => renameSync(join(own, 'new'), `${home}doc`));
      },
      async (own) => writeFileSync(join(own, 'new'), `try ${seen.length + 1}`),
    );
    expect(seen).toEqual([false, false]);
    expect(readFileSync(`${home}doc`, 'utf8')).toBe('try 2');
  });

  it('never repeats a version, for equal contents written and removed as fast as can be', async () => {
    const home = aFolder();
    const store = new FolderStore(home);
    const versions = new Set();
    for (let turn = 0; turn < 200; turn++) {
      await store.put(`${home}doc`, Buffer.from('same'));
      versions.add((await store.head(`${home}doc`))?.version);
      if (turn % 3 === 0) await store.remove([`${home}doc`]);
    }
    expect(versions.size).toBe(200);
  });

  it("removes an attempt's emptied folders, and nothing that a link in them leads to", async () => {
    const [home, elsewhere] = [aFolder(), aFolder()];
    const store = new FolderStore(home);
    writeFileSync(`${elsewhere}precious`, 'x');
    await store.put(`${home}warehouse/db/t/one/site=a/f`, Buffer.from('x'));
    await store.put(`${home}warehouse/db/t/two/f`, Buffer.from('x'));
    symlinkSync(elsewhere, `${home}warehouse/db/t/two/link`);
    await store.remove((await store.list(`${home}warehouse/db/t/`)).map(({ location }) => location));
    expect(readdirSync(`${home}warehouse/db/t`)).toEqual(['two']);
    expect(readdirSync(elsewhere)).toEqual(['precious']);
  });

  it('keeps itself out of git', async () => {
    const home = aFolder();
    await new FolderStore(home).put(`${home}doc`, Buffer.from('x'));
    expect(readFileSync(`${home}.gitignore`, 'utf8')).toBe('*\n');
  });

  it('is refused once it has been moved, and not when a link leads to it', async () => {
    const parent = aFolder();
    const open = (name: string) =>
      openLocal(aLocalEnvironment(`${parent}${name}/`), { onProgress: () => undefined, pythonFolder: parent });
    await open('old').store.put(`${parent}old/.runyard/doc`, Buffer.from('x'));
    renameSync(`${parent}old`, `${parent}new`);
    expect(() => open('new')).toThrow(`was made at ${parent}old/.runyard/`);
    symlinkSync(`${parent}new`, `${parent}old`);
    expect(await open('new').store.head(`${parent}new/.runyard/doc`)).toMatchObject({ size: 1 });
  });

  it('refuses a bucket, where it would otherwise find nothing', async () => {
    await expect(new FolderStore(aFolder()).head('s3://raw/_SUCCESS')).rejects.toThrow("only this machine's files");
  });

  it('never takes a damaged table for a missing one', async () => {
    const home = aFolder();
    const store = new FolderStore(home);
    await store.put(`${home}db/t/table.json`, Buffer.from('{"name":'));
    await expect(new FolderTables(store, home).getTable('db.t')).rejects.toThrow(`${home}db/t/table.json is damaged`);
  });
});
