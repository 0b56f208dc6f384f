import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { refuseInUnitTest } from '../unit-tests.ts';
import { REPOSITORY_ROOT } from '../repository-root.ts';
import { loopbackEnvironment, type Variables } from './environment.ts';

export interface CommandResult {
  /** `null` if a signal ended it. */
  exitCode: number | null;
  stdout: string;
  stderr: string;
  /** Standard output, parsed. */
  json(): unknown;
}

export interface RunningCommand {
  process: ChildProcess;
  done: Promise<CommandResult>;
}

interface CommandOptions {
  env?: Variables;
  /** Relative to the project's folder. */
  cwd?: string;
}

interface ProjectOptions {
  /** Written and, in a repository, committed. */
  files?: Record<string, string | Uint8Array>;
  /** Starts from a copy of the example catalog. */
  example?: boolean;
  /** False for a plain folder. */
  git?: boolean;
  env?: Variables;
}

/** A user's repository in a temporary folder, in which the built command runs and can reach only loopback. */
export class Project {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'runyard-project-')));
  /** Added to the environment of every command. */
  readonly env: Variables;
  readonly #running = new Set<ChildProcess>();

  constructor({ files = {}, example = false, git = true, env = {} }: ProjectOptions = {}) {
    this.env = env;
    if (example) cpSync(join(REPOSITORY_ROOT, 'jobs'), this.path('jobs'), { recursive: true });
    this.write(files);
    if (!git) return;
    this.git('init', '--quiet', '--initial-branch=main');
    if (example || Object.keys(files).length > 0) this.commit('Add the catalog');
  }

  path(file: string): string {
    return join(this.folder, file);
  }

  read(file: string): string {
    return readFileSync(this.path(file), 'utf8');
  }

  write(files: Record<string, string | Uint8Array>): void {
    for (const [file, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(file)), { recursive: true });
      writeFileSync(this.path(file), content);
    }
  }

  /** Replaces text that must be there. */
  edit(file: string, from: string, to: string): void {
    const text = this.read(file);
    if (!text.includes(from)) throw new Error(`${file} does not contain ${JSON.stringify(from)}`);
    this.write({ [file]: text.replace(from, () => to) });
  }

  git(...args: string[]): string {
    return execFileSync('git', args, {
      cwd: this.folder,
      env: loopbackEnvironment(),
      encoding: 'utf8',
      stdio: 'pipe',
    }).trim();
  }

  /** Commits everything, and gives the commit's id. */
  commit(message = 'Change the catalog'): string {
    this.git('add', '--all');
    this.git('commit', '--quiet', '--allow-empty', '--message', message);
    return this.git('rev-parse', 'HEAD');
  }

  /** Runs `runyard` to its end. A single text is split at its spaces. */
  run(args: string | string[], options: CommandOptions = {}): Promise<CommandResult> {
    return this.start(args, options).done;
  }

  start(args: string | string[], options: CommandOptions = {}): RunningCommand {
    const words = typeof args === 'string' ? args.split(' ') : args;
    return this.spawn(process.execPath, [join(installation(), 'dist/runyard.js'), ...words], options);
  }

  /** Any other program, in the same folder and environment. */
  spawn(program: string, args: string[], { env, cwd = '.' }: CommandOptions = {}): RunningCommand {
    const child = spawn(program, args, {
      cwd: this.path(cwd),
      env: loopbackEnvironment({ ...this.env, ...env }),
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    this.#running.add(child);
    let stdout = '';
    let stderr = '';
    child.stdout.setEncoding('utf8').on('data', (text: string) => (stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text: string) => (stderr += text));
    const done = new Promise<CommandResult>((resolve, reject) => {
      child.on('error', reject).on('close', (exitCode) => {
        this.#running.delete(child);
        resolve({ exitCode, stdout, stderr, json: () => JSON.parse(stdout) as unknown });
      });
    });
    return { process: child, done };
  }

  /** Ends the commands that are still running, and deletes the folder. */
  remove(): void {
    for (const child of this.#running) child.kill('SIGKILL');
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** A test run has an installation of its own, and never runs the checkout's `dist/`. A script does. */
function installation(): string {
  refuseInUnitTest('the built command', 'command');
  const { RUNYARD_TEST_INSTALLATION, RUNYARD_TEST_PROJECT } = process.env;
  if (RUNYARD_TEST_INSTALLATION) return RUNYARD_TEST_INSTALLATION;
  if (!RUNYARD_TEST_PROJECT) return REPOSITORY_ROOT;
  throw new Error(`The ${RUNYARD_TEST_PROJECT} tests build no command. Move the test to a *.command.test.ts.`);
}
