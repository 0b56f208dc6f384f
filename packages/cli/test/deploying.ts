import type { Project } from '@runyard/testkit';
import { expect } from 'vitest';

interface Printed {
  steps: { kind: string }[];
  [field: string]: any;
}

/** Runs a command on `prod` that has to succeed, and gives its JSON with the kinds of its steps. */
export async function succeed(project: Project, command: string, env?: Record<string, string>) {
  const result = await project.run(`${command} --env prod --json`, { env });
  expect(result.exitCode, result.stdout + result.stderr).toBe(0);
  const printed = result.json() as Printed;
  return Object.assign(printed, { kinds: printed.steps?.map(({ kind }) => kind) });
}

/** Commits files, as a merge would. */
export function merge(project: Project, files: Record<string, string>) {
  project.write(files);
  return project.commit();
}

export function anApplication(settings: object = {}) {
  return {
    'jobs/etl.yaml': JSON.stringify({ kind: 'Application', name: 'etl', releaseLabel: 'emr-7.12.0', ...settings }),
  };
}
