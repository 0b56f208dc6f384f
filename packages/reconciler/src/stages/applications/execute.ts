import { createHash } from 'node:crypto';
import { type Application, type Catalog, MARK } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import { renderApplication } from '@runyard/emr';
import type { ApplicationStep } from '../../events/steps.ts';
import type { Means } from '../../pass/stage.ts';
import { type Engine, isStopped, type LiveApplication, type Reply } from '../../ports/index.ts';
import type { ApplicationSight } from './plan.ts';

/** Takes one step for an application of the catalog. */
export async function executeApplicationStep(
  { ledger, ports }: Means,
  catalog: Catalog,
  wanted: Application,
  { record, live, tags }: ApplicationSight,
  step: ApplicationStep,
): Promise<Reply> {
  const { engine, clock, host, repository } = ports;
  const identity = { id: record.id, name: record.name, formerNames: record.formerNames };
  if (step.kind === 'create-application' || !live) {
    const createToken = record.createToken ?? host.randomText(32);
    const declared = { settings: wanted.settings, tags: wanted.tags };
    const creating = { ...identity, createToken, declared };
    await ledger.saveApplication(creating);
    const request = renderApplication(catalog, wanted, { commit: repository.commit, clientToken: '' });
    const reply = await engine.createApplication({ ...request, clientToken: tokenFor(createToken, request) });
    if (reply.kind === 'done')
      await ledger.saveApplication({ ...creating, createToken: undefined, applicationId: reply.id });
    return reply;
  }
  switch (step.kind) {
    case 'adopt-application':
      await engine.tagApplication(live, tags, []);
      return { kind: 'done' };
    case 'tag-application':
      await engine.tagApplication(live, step.set, step.remove);
      return { kind: 'done' };
    case 'drain-application':
      await ledger.saveApplication({ ...record, draining: { since: clock.now(), reason: step.reason } });
      return { kind: 'done' };
    case 'update-application': {
      // The tag goes first: after the update nothing would show that it is still to be written (P8).
      const { commit } = repository;
      if (live.tags[MARK.commit] !== commit) await engine.tagApplication(live, { [MARK.commit]: commit }, []);
      const patch = Object.fromEntries(
        step.changes.map(({ field, send, sendWhole = send }) => [field, isStopped(live) ? sendWhole : send]),
      );
      return engine.updateApplication(live.id, patch, host.randomText(32));
    }
    case 'replace-application':
      // The old one stays, stopped, until `--prune` deletes it.
      await ledger.saveApplication(identity);
      return { kind: 'done' };
    case 'start-application':
    case 'stop-application':
    case 'delete-application':
      return changeState(engine, live, step.kind);
  }
}

export function changeState(engine: Engine, { id }: LiveApplication, kind: ApplicationStep['kind']): Promise<Reply> {
  if (kind === 'start-application') return engine.startApplication(id);
  return kind === 'delete-application' ? engine.deleteApplication(id) : engine.stopApplication(id);
}

export function rejection(step: Pick<ApplicationStep, 'kind' | 'application'>, why: string): UserError {
  const verb = step.kind.replace('-application', '');
  return new UserError(`The request to ${verb} the application "${step.application}" was refused: ${why}`);
}

/** The same for a resend. A token sent with another body might be refused for ever, so an edit changes it. */
function tokenFor(createToken: string, request: object): string {
  return `${createToken}-${digestOf(request)}`;
}

export function digestOf(value: object): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 16);
}
