import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { codeOf, type JobCode, jobNamed } from '@runyard/catalog';
import { pythonOf } from '@runyard/emr';
import { loadCatalog } from '@runyard/rules';
import {
  aJob,
  anApplication,
  anAwsEnvironment,
  anOutsideInput,
  catalogFiles,
  type CatalogOptions,
  type JobOptions,
} from '@runyard/testkit';
import { unzipSync } from 'fflate';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';

afterEach(() => vi.unstubAllEnvs());

const TOOLS = {
  pythonFolder: join(import.meta.dirname, '../../../python'),
  pythonOf,
  buildRequirements: (spec: object) => Promise.resolve(Buffer.from(JSON.stringify(spec))),
};

/** The paths start at `jobs/`, the job's folder. */
function aRepository(files: Record<string, string | Buffer>, definitionsFile = 'all.yaml') {
  const outside = mkdtempSync(join(tmpdir(), 'runyard-code-'));
  onTestFinished(() => rmSync(outside, { recursive: true }));
  const root = join(outside, 'repository');
  const folder = join(root, 'jobs');
  const write = (path: string, content: string | Buffer) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  };
  for (const [path, content] of Object.entries({ 'main.py': '', ...files })) write(path, content);
  /** From `salvage`, since `plan --base` also takes the code of a revision that the rules refuse. */
  const code = (options: JobOptions = {}, catalog: CatalogOptions = {}) => {
    const job = aJob(options);
    const { 'catalog.yaml': head, 'etl.yaml': application } = catalogFiles(catalog);
    write(definitionsFile, [head, application, JSON.stringify(job)].join('\n---\n'));
    const salvaged = loadCatalog(folder).salvage('prod')!;
    return codeOf(salvaged, jobNamed(salvaged, job.name), { ...TOOLS, root });
  };
  return { outside, folder, write, code };
}

const keysOf = ({ files }: JobCode) => files.map(({ key }) => key);
const read = async ({ files }: JobCode, role: string) =>
  Buffer.from((await files.find((file) => file.role === role)?.read()) ?? []);
const namesIn = (zip: Buffer) => Object.keys(unzipSync(zip)).filter((name) => !name.endsWith('/'));

describe("a script's sibling modules", () => {
  const files = {
    'main.py':
      '\ufeffimport os, first as f\r\nfrom spread import (\r\n  part,  # a, b\r\n)\r\ndef run():\r\n  from shop.cart import total\r\n  return total + part.n + f.n\r\nprint(run())',
    'first.py': 'import importlib; n = importlib.import_module("second").n',
    'second.py': 'n = 1\nif False: import first',
    'spread/part.py': 'n = 10',
    'spread/large.csv': '',
    'shop/__init__.py': '',
    'shop/cart.py': 'import pkgutil\nfrom . import tax\ntotal = int(pkgutil.get_data("shop", "price.txt"))',
    'shop/tax.py': '',
    'shop/price.txt': '100',
    'shop/job.yaml': 'kind: Job',
    'shop/.env': 'PASSWORD=x',
    'shop/__pycache__/cart.cpython-311.pyc': '',
    'os/notes.txt': '',
    'other_job.py': '',
  };

  it('are those that it imports, in an archive that Python runs it from', async () => {
    const { code, outside } = aRepository(files);
    const modules = await read(await code(), 'modules');
    expect(namesIn(modules)).toEqual([
      'first.py',
      'second.py',
      'shop/__init__.py',
      'shop/cart.py',
      'shop/price.txt',
      'shop/tax.py',
      'spread/part.py',
    ]);

    writeFileSync(join(outside, 'modules.zip'), modules);
    writeFileSync(join(outside, 'main.py'), files['main.py']);
    const env = { ...process.env, PYTHONPATH: 'modules.zip' };
    expect(execFileSync('python3', ['main.py'], { cwd: outside, env, encoding: 'utf8' })).toBe('111\n');
  }, 30_000);

  it('make the same bytes in any checkout and any zone', async () => {
    const here = await read(await aRepository(files).code(), 'modules');
    vi.stubEnv('TZ', 'Pacific/Auckland');
    expect(await read(await aRepository(files).code(), 'modules')).toEqual(here);
  });

  it('change one key when one file changes, and none for a neighbour', async () => {
    const { code, write } = aRepository(files);
    const before = await code();
    write('other_job.py', 'changed = True');
    expect(await code()).toMatchObject({
      fingerprint: before.fingerprint,
      files: keysOf(before).map((key) => ({ key })),
    });
    write('second.py', 'n = 2');
    const after = await code();
    expect(keysOf(after).filter((key) => !keysOf(before).includes(key))).toEqual([
      expect.stringMatching(/modules\.zip$/),
    ]);
    expect(after.fingerprint).not.toBe(before.fingerprint);
  });

  it('may be named as a folder', async () => {
    const { code } = aRepository({ '../lib/__init__.py': '', '../src/a.py': '' });
    expect(namesIn(await read(await code({ spark: { pyFiles: ['../lib'] } }), 'pyFiles'))).toEqual(['lib/__init__.py']);
    expect(namesIn(await read(await code({ spark: { pyFiles: ['../src'] } }), 'pyFiles'))).toEqual(['a.py']);
  });
});

describe('an upload', () => {
  it('never holds a file from outside the repository', async () => {
    const { code, outside, folder, write } = aRepository({
      '../../private.py': '',
      '../.git/config': '',
      'shop/__init__.py': '',
    });
    symlinkSync(join(outside, 'private.py'), join(folder, 'linked.py'));
    symlinkSync(outside, join(folder, 'shop/linked'));
    write('imports_file.py', 'import linked');
    write('imports_package.py', 'import shop');
    for (const spark of [
      { entryPoint: '../../private.py' },
      { files: ['linked.py'] },
      { files: ['../.git/config'] },
      { pyFiles: ['shop'] },
      { entryPoint: 'imports_file.py' },
      { entryPoint: 'imports_package.py' },
      { requirements: [`-r ${outside}/private.py`] },
    ]) {
      await expect(code({ spark })).rejects.toThrow('leads outside the repository');
    }
  });

  it('is not made for a URI or an absolute path', async () => {
    const spark = { entryPoint: 's3://code/main.py', jars: ['/usr/lib/a.jar', 'local:///usr/lib/b.jar'] };
    expect(keysOf(await aRepository({}).code({ spark }))).toEqual([]);
  });

  it('is refused if the file changed after its key was taken', async () => {
    const { code, write } = aRepository({});
    const before = await code();
    write('main.py', 'changed = True');
    await expect(read(before, 'entryPoint')).rejects.toThrow('jobs/main.py changed');
  });

  it('names a file that is missing', async () => {
    await expect(aRepository({}).code({ spark: { jars: ['a.jar'] } })).rejects.toThrow('jobs/a.jar does not exist');
  });
});

describe('requirements', () => {
  it('are built for the release and the architecture, under a key that follows both', async () => {
    const { code } = aRepository({});
    const on = (settings: object) =>
      code({ spark: { requirements: ['a==1'] } }, { applications: [anApplication(settings)] });
    const all = await Promise.all([{}, { architecture: 'ARM64' }, { releaseLabel: 'emr-7.13.0' }].map(on));
    expect(new Set(all.map((each) => keysOf(each).at(-1))).size).toBe(3);
    expect(String(await read(await on({ architecture: 'ARM64' }), 'requirements'))).toBe(
      '{"lines":["a==1"],"python":"3.9","architecture":"ARM64"}',
    );
  });

  it('are the same however the file is laid out and saved', async () => {
    const { code } = aRepository({
      'requirements.txt': Buffer.from(
        '\ufeff# pinned\r\na==1 \\\r\n  --hash=sha256:00\r\n\r\n-r more/base.txt\r\n',
        'utf16le',
      ),
      'more/base.txt': 'b==2  # why',
    });
    const listed = await code({ spark: { requirements: ['a==1 --hash=sha256:00', 'b==2'] } });
    expect(keysOf(await code({ spark: { requirements: 'requirements.txt' } }))).toEqual(keysOf(listed));
  });

  it.each(['-e .', '../lib', 'dist/a-1-py3-none-any.whl', 'a @ file:///tmp/a.whl', '--find-links wheels'])(
    'cannot be "%s"',
    async (line) => {
      await expect(aRepository({}).code({ spark: { requirements: [line] } })).rejects.toThrow(
        'names a local file or folder',
      );
    },
  );

  it('can come from an index or a URL', async () => {
    const requirements = [
      '--index-url https://example.com/simple',
      'a @ https://example.com/a.whl',
      'b~=1.0; python_version < "3.10"',
    ];
    expect(keysOf(await aRepository({}).code({ spark: { requirements } }))).toHaveLength(2);
  });
});

describe('a query', () => {
  const spark = { entryPoint: 'query.sql' };

  it('ships with the runner and the expressions that it uses', async () => {
    const code = await aRepository({ 'query.sql': "select '${{run.date - 1d}}', '${{ run.date - 1d }}'" }).code({
      spark,
    });
    expect(code).toMatchObject({
      expressions: ['run.date - 1d'],
      files: [{ role: 'entryPoint' }, { role: 'sqlRunner' }],
    });
  });

  it('changes with a var that it uses', async () => {
    const { code } = aRepository({ 'query.sql': 'select ${{ vars.limit }}' });
    const fingerprint = async (vars: Record<string, string>) =>
      (await code({ spark }, { environment: anAwsEnvironment({ vars }) })).fingerprint;
    expect(await fingerprint({ limit: '1' })).toBe(await fingerprint({ limit: '1', other: 'x' }));
    expect(await fingerprint({ limit: '1' })).not.toBe(await fingerprint({ limit: '2' }));
  });

  it('is refused with the line of a wrong expression', async () => {
    await expect(aRepository({ 'query.sql': 'select\n${{ run.dat }}' }).code({ spark })).rejects.toThrow(
      'jobs/query.sql:2:',
    );
  });
});

describe('the fingerprint', () => {
  // Ledgers hold fingerprints. With other ones, an upgrade would rerun each `change` job and restart each stream.
  it('of a definition is the same in every version of Runyard', async () => {
    const definitions = [
      'kind: Catalog\nversion: 1\nname: shop',
      'kind: Application\nname: etl\nreleaseLabel: emr-7.12.0',
      'kind: Job\nname: load\napplication: etl\nschedule: "@daily"\nspark: { entryPoint: query.sql }\n' +
        'inputs: { raw: { location: ./sample/, format: csv } }\noutputs: { orders: { table: gold.orders } }',
    ];
    const { folder } = aRepository({
      'all.yaml': definitions.join('\n---\n'),
      'query.sql': 'select * from raw',
      'sample/a.csv': '',
    });
    const loaded = loadCatalog(folder);
    const catalog = loaded.resolve('local');
    const code = await codeOf(catalog, jobNamed(catalog, 'load'), { ...TOOLS, root: loaded.root });
    expect(code.fingerprint).toMatchInlineSnapshot(`"ed81e2fb192cd8fd0a76a35b"`);
  });

  it('of each kind of job is the one that release 1d84fbd computes', async () => {
    const { folder } = aRepository({
      'all.yaml': readFileSync(new URL('fixtures/fingerprinted-catalog.yaml', import.meta.url)),
      'main.py': 'import helper\n',
      'helper.py': 'A = 1\n',
      'query.sql': 'select * from orders',
    });
    const loaded = loadCatalog(folder, { now: '2026-12-01T03:00:00.000Z' });
    const catalog = loaded.resolve('prod');
    const fingerprints: Record<string, string> = {};
    for (const [name, job] of catalog.jobs) {
      fingerprints[name] = (await codeOf(catalog, job, { ...TOOLS, root: loaded.root })).fingerprint;
    }
    expect(fingerprints).toEqual({
      orders: '619bf7abcbcfa9df67b35507',
      prices: '48406bd4f3dea63564274814',
      'undated-after-all': '28ac7e7dd0e07905f5381568',
      'dated-after-latest': '5d83d5d74a61ffe693d4d5af',
      'on-change': '32f4d5409b0ad8ce5d49e68c',
      stream: 'e7ea1fa61d78430cb736b8ba',
    });
  });

  it('ignores where the job lies, what it is called and the order of its settings', async () => {
    const [here, there] = [aRepository({}), aRepository({}, 'elsewhere.yaml')];
    const inputs = [anOutsideInput({ location: './sample/' })];
    const original = await here.code({ inputs, spark: { conf: { a: '1', b: '2' } } });
    const incidental = {
      name: 'new',
      renamedFrom: 'old',
      suspend: true,
      description: 'x',
      owner: '@a',
    };
    const moved = await there.code({
      ...incidental,
      inputs,
      spark: { conf: { b: '2', a: '1' } },
    });
    expect(moved.fingerprint).toBe(original.fingerprint);
    expect((await here.code({ inputs, spark: { conf: { a: '1', b: '3' } } })).fingerprint).not.toBe(
      original.fingerprint,
    );
  });
});
