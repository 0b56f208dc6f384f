import { readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { UserError } from '@runyard/core';
import { type Expression, parseTemplate } from '../expressions/parse.ts';
import { applicationOf } from '../graph/graph.ts';
import type { Catalog } from '../model/catalog.ts';
import type { CodeFile, JobCode } from '../model/code.ts';
import type { Job } from '../model/job.ts';
import { diskTree, type FileTree } from '../repository/file-tree.ts';
import { decodeText } from '../yaml/decode.ts';
import { fingerprintOf } from './fingerprint.ts';
import { type Bundle, ModuleFinder } from './modules.ts';
import { declaredFiles, isRunnerSql, isUploaded, takesAlias, withoutAlias } from './paths.ts';
import { requirementLines, type RequirementsSpec } from './requirements.ts';
import { hashOf, SourceTree } from './source-tree.ts';
import { bundleHash, zipBundle } from './zip.ts';

export interface CodeTools {
  /** The repository. Nothing outside it is uploaded. */
  root: string;
  /** What the repository's files are read from. By default, the disk. */
  tree?: FileTree;
  /** Holds the Python that Runyard ships. */
  pythonFolder: string;
  /** The version of Python on a release, for which requirements are built. */
  pythonOf(releaseLabel: string): string;
  /** A `.tar.gz` of the content of a `site-packages` folder. */
  buildRequirements(spec: RequirementsSpec): Promise<Uint8Array>;
}

type Upload = Pick<CodeFile, 'key' | 'read'>;

interface Sources {
  tree: SourceTree;
  modules: ModuleFinder;
  sqlRunner?: Promise<Upload>;
}

// Prefixed, because Spark refuses two files of one name.
const MODULES = 'runyard-modules.zip';
const REQUIREMENTS = 'runyard-requirements.tar.gz';
const SQL_RUNNER = 'sql_runner.py';

/** A loaded catalog is a picture of the repository at one moment, and what is known of its files lasts as long. */
const sourcesByCatalog = new WeakMap<Catalog, Sources>();

/** The files that a job needs uploaded, each under a key that follows from its content. */
export async function codeOf(catalog: Catalog, job: Job, tools: CodeTools): Promise<JobCode> {
  const sources = sourcesOf(catalog, tools);
  const { tree, modules } = sources;
  const { program, folder } = job;
  const spark = program.kind === 'spark' ? program : undefined;
  const script = spark && isUploaded(spark.entryPoint) ? resolve(folder, spark.entryPoint) : '';
  // First, so that one read of the script serves for both its imports and its hash.
  const siblings = /\.py$/i.test(script) ? modules.siblingsOf(script) : undefined;
  const files: CodeFile[] = declaredFiles(program).map((file) => ({
    ...file,
    ...declaredUpload(sources, folder, file),
  }));
  if (siblings?.size) files.push({ role: 'modules', declared: MODULES, ...zipUpload(tree, siblings, MODULES) });

  const expressions = script && isRunnerSql(program) ? expressionsOfQuery(tree, script) : [];
  const vars = expressions.flatMap(({ reference }) =>
    reference.kind === 'var' ? [catalog.environment.vars[reference.name]] : [],
  );
  const lines = spark?.requirements ? requirementLines(tree, folder, spark.requirements) : [];
  // Taken before the files that follow, so that a new Runyard or a new release does not count as a change of the job.
  const fingerprint = fingerprintOf(job, { keys: files.map(({ key }) => key), vars, lines }, tree);

  if (lines.length > 0)
    files.push({ role: 'requirements', declared: REQUIREMENTS, ...requirementsUpload(catalog, job, lines, tools) });
  if (isRunnerSql(program)) {
    sources.sqlRunner ??= shippedPython(tools.pythonFolder, SQL_RUNNER);
    files.push({ role: 'sqlRunner', declared: SQL_RUNNER, ...(await sources.sqlRunner) });
  }
  return {
    files,
    fingerprint,
    ...(expressions.length > 0 && { expressions: [...new Set(expressions.map(({ text }) => text))] }),
  };
}

/** The repository's files that any job ships, as absolute paths. */
export async function shippedFiles(catalog: Catalog, tools: CodeTools): Promise<string[]> {
  for (const job of catalog.jobs.values()) await codeOf(catalog, job, tools);
  return sourcesOf(catalog, tools).tree.paths();
}

/** The program that checks an output's rows in Spark. */
export function inspectorCode(pythonFolder: string): Promise<Upload> {
  return shippedPython(pythonFolder, 'inspect_output.py');
}

async function shippedPython(pythonFolder: string, name: string): Promise<Upload> {
  const bytes = readFileSync(join(pythonFolder, name));
  return { key: `${hashOf(bytes)}/${name}`, read: () => Promise.resolve(bytes) };
}

function sourcesOf(catalog: Catalog, { root, tree: files = diskTree }: CodeTools): Sources {
  let sources = sourcesByCatalog.get(catalog);
  if (sources?.tree.root !== root) {
    const tree = new SourceTree(files, root);
    sources = { tree, modules: new ModuleFinder(tree) };
    sourcesByCatalog.set(catalog, sources);
  }
  return sources;
}

function declaredUpload(
  { tree, modules }: Sources,
  folder: string,
  { role, declared }: Pick<CodeFile, 'role' | 'declared'>,
): Upload {
  const path = resolve(folder, takesAlias(role) ? withoutAlias(declared) : declared);
  // Spark reads these locations as URIs in a list with commas. Only `files` are opened by name, and keep theirs.
  const name = role === 'files' ? basename(path) : basename(path).replace(/[^\p{L}\p{N}_.+=@-]/gu, '_');
  if (/[,#]/.test(name)) {
    throw new UserError(`Spark cannot be given ${tree.show(path)}, whose name holds a comma or "#".`, {
      hint: 'Rename the file.',
    });
  }
  if (role === 'pyFiles' && tree.isFolder(path)) return zipUpload(tree, modules.pythonFolder(path), `${name}.zip`);
  // Spark tells Python from a JAR by the ending, in lower case only.
  const key = `${tree.file(path).hash}/${role === 'entryPoint' ? name.replace(/\.py$/i, '.py') : name}`;
  return { key, read: () => Promise.resolve().then(() => tree.open(path).bytes) };
}

function zipUpload(tree: SourceTree, bundle: Bundle, name: string): Upload {
  return { key: `${bundleHash(bundle)}/${name}`, read: () => zipBundle(tree, bundle) };
}

function requirementsUpload(catalog: Catalog, job: Job, lines: string[], tools: CodeTools): Upload {
  const { releaseLabel, architecture = 'X86_64' } = applicationOf(catalog, job).settings;
  const local = catalog.environment.kind === 'local';
  const spec: RequirementsSpec = {
    lines,
    python: tools.pythonOf(releaseLabel),
    architecture: local ? 'host' : architecture,
  };
  const platform = local ? `${process.platform}-${process.arch}` : architecture;
  return {
    key: `${hashOf(JSON.stringify([lines, spec.python, platform]))}/${REQUIREMENTS}`,
    read: () => tools.buildRequirements(spec),
  };
}

function expressionsOfQuery(tree: SourceTree, path: string): Expression[] {
  const query = decodeText(tree.open(path).bytes).text;
  const parsed = parseTemplate(query);
  if (parsed.ok) return parsed.parts.filter((part) => part.kind === 'expression');
  throw new UserError(`${tree.show(path)}:${query.slice(0, parsed.index).split('\n').length}: ${parsed.problem}`);
}
