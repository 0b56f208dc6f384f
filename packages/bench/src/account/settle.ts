import { randomInt } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { GlueClient } from '@aws-sdk/client-glue';
import { createEngine } from '@runyard/aws/engine';
import { GlueTables } from '@runyard/aws/tables';
import { codeOf, inspectorCode } from '@runyard/catalog';
import { instantAt } from '@runyard/core';
import { pythonOf } from '@runyard/emr';
import { buildRequirements } from '@runyard/local';
import { apply, type Context, type Ports, reconcile } from '@runyard/reconciler';
import { loadCatalog } from '@runyard/rules';
import { type Project, REPOSITORY_ROOT } from '@runyard/testkit';
import type { Account } from './account.ts';

// Both run the real reconciler in this process, past the network and the quotas, where 10,000 starts would take hours.

/** Deploys the project's catalog, and starts nothing. */
export async function deploy(project: Project, account: Account): Promise<void> {
  const { problems } = await apply(contextOf(project, account));
  if (problems[0]) throw new Error(`The catalog could not be deployed: ${problems[0].message}`);
}

/** Deploys the catalog and publishes each job's latest run time, so that a pass has nothing to do. `publishing`: how many jobs can. */
export async function settle(
  project: Project,
  account: Account,
  { agoMs = 0, publishing }: { agoMs?: number; publishing?: number } = {},
): Promise<void> {
  const context = contextOf(project, account, agoMs);
  const { executor } = account.emr;
  account.emr.executor = (run) => account.succeed(run);
  const { problems } = await reconcile(context, { wait: true });
  account.emr.executor = executor;
  const missing = (publishing ?? context.catalog.jobs.size) - account.glue.tables.size;
  if (missing > 0) throw new Error(`${missing} jobs did not publish. ${problems[0]?.message ?? ''}`);
}

export function contextOf(project: Project, { store, emr, glue }: Account, agoMs = 0): Context {
  const catalog = loadCatalog(project.path('jobs')).resolve('prod');
  const tools = { root: project.folder, pythonFolder: join(REPOSITORY_ROOT, 'python'), pythonOf, buildRequirements };
  const send = async (command: { input: object }): Promise<object> =>
    glue.call(command.constructor.name.replace(/Command$/, ''), command.input);
  const ports: Ports = {
    store,
    engine: createEngine(async (action, input) => emr.call(action, input), { pollMs: 1 }),
    tables: new GlueTables({ send } as unknown as GlueClient),
    alerts: [],
    repository: {
      commit: project.git('rev-parse', 'HEAD'),
      standingTo: async () => 'abreast',
      mainlineOf: async (commit) => commit,
      codeOf: (job) => codeOf(catalog, job, tools),
      inspector: () => inspectorCode(tools.pythonFolder),
    },
    clock: { now: () => instantAt(Date.now() - agoMs), sleep },
    host: {
      name: 'bench',
      pid: process.pid,
      isAlive: () => true,
      randomText: (length) => Array.from({ length }, () => randomInt(36).toString(36)).join(''),
    },
  };
  return { catalog, ports, actor: 'bench', emit: () => undefined };
}
