import { MARK } from '@runyard/catalog';
import type { JobRecord } from '@runyard/reconciler';
import { partitionKey } from '../../memory/tables.ts';
import { CATALOG_NAME, ENVIRONMENT, idOf } from '../blueprint.ts';
import type { Effect } from '../dispatcher.ts';
import type { Evidence } from '../evidence.ts';
import { firstOf, type Oracle } from './oracle.ts';
import { dataBeside } from './rows-stay.ts';

export function isOurs(marks: Record<string, string>): boolean {
  return idOf(marks[MARK.catalog] ?? '') === CATALOG_NAME && marks[MARK.environment] === ENVIRONMENT.name;
}

/** P6: only what carries our mark is changed, and no data is deleted that a table or an open attempt refers to. */
export function onlyOurs(evidence: Evidence): Oracle {
  const { emr, tables } = evidence.account;

  function trespass(
    what: string,
    marks: Record<string, string> | undefined,
    { call, process }: Effect,
  ): string | undefined {
    const mayAdopt = evidence.blueprintOf(process.checkout).adopt && marks?.[MARK.catalog] === undefined;
    return !marks || isOurs(marks) || mayAdopt ? undefined : `${call.name} touches ${what}, which is not ours`;
  }
  const application = (id: string, effect: Effect): string | undefined =>
    trespass(`the application ${id}`, emr.applications.find((one) => one.id === id)?.tags, effect);
  const table = (name: string, effect: Effect): string | undefined =>
    trespass(`the table ${name}`, tables.stored.get(name)?.table.parameters, effect);
  const partitions = (name: string, batch: readonly string[][], effect: Effect): string | undefined =>
    table(name, effect) ??
    firstOf(batch, (values) => {
      const marks = tables.stored.get(name)?.partitions.get(partitionKey(values))?.parameters;
      return trespass(`the partition ${values.join('/')} of ${name}`, marks, effect);
    });

  function codeDeletion(file: string): string | undefined {
    const key = file.slice(file.indexOf('/code/') + '/code/'.length);
    const user = evidence
      .documentsBelow<JobRecord>('open/jobs/')
      .find(({ applied, borrowed, runs }) => JSON.stringify([applied, borrowed, runs]).includes(key));
    return user && `${file} is deleted while the job ${user.name} needs it`;
  }

  function deletion(file: string, { process }: Effect): string | undefined {
    const isGc = process.operation.startsWith('gc');
    if (isGc && file.includes('/code/')) return codeDeletion(file);
    if (isGc && /\/ledger\/(pages|manifests)\//.test(file)) return undefined;
    const attempt = evidence.writerOf(file);
    if (!isGc || !attempt) return `${process.label} deletes ${file}, which is not its to delete`;
    const reader = [...evidence.pointers].find(
      // Nobody can see a pointer that someone else moves after `gc` has looked.
      ([key, { location }]) =>
        file.startsWith(location) && (evidence.disturbedAtMs.get(key) ?? 0) < process.startedAtMs,
    );
    if (reader) return `${file} is deleted while ${reader[0]} points at it`;
    const user = evidence.attempts.find(
      ({ run, inputs, locations }) =>
        run.endedAt === undefined && [...inputs, ...locations.values()].some((location) => file.startsWith(location)),
    );
    if (user) return `${file} is deleted while the job run of ${user.id} uses it`;
    const open = evidence
      .documentsBelow<JobRecord>('open/jobs/')
      .flatMap(({ runs }) => runs.flatMap((run) => run.attempt ?? []));
    const own = [...attempt.locations.values()].find((location) => file.startsWith(location)) ?? file;
    const holder = open.find(({ main }) =>
      JSON.stringify(main.request)
        .split(/[",\\]/)
        .some((word) => word.startsWith(own) && file.startsWith(word)),
    );
    return holder && `${file} is deleted while the open attempt ${holder.id} refers to it`;
  }

  return {
    beforeWrite(effect) {
      const { call, process } = effect;
      switch (call.name) {
        case 'store.remove':
          return firstOf(call.args[0], (file) => deletion(dataBeside(file), effect));
        case 'engine.updateApplication':
        case 'engine.startApplication':
        case 'engine.stopApplication':
          return application(call.args[0], effect);
        case 'engine.tagApplication':
          return application(call.args[0].id, effect);
        case 'engine.startRun':
          return application(call.args[0].applicationId, effect);
        case 'engine.deleteApplication':
          if (!process.operation.endsWith('--prune')) return `${process.label} deletes an application`;
          return application(call.args[0], effect);
        case 'engine.cancelRun': {
          const attempt = evidence.attempts.find(({ run, inspections }) =>
            [run, ...inspections].some(({ id }) => id === call.args[0].id),
          );
          if (!attempt) return `the job run ${call.args[0].id} is cancelled, and is not ours`;
          const { id, kind, timeoutMs } = attempt.job;
          // What a forgotten job run was started with may not be known any more.
          if (evidence.isFromLapse(attempt.run)) return undefined;
          const hasReason = evidence.cancelled.has(id) || kind === 'stream' || timeoutMs !== undefined;
          return hasReason ? undefined : `${attempt.id} is cancelled, and nobody asked for that`;
        }
        case 'tables.updateTable':
        case 'tables.createPartitions':
          return table(call.args[0].name, effect);
        case 'tables.updatePartitions':
          return partitions(
            call.args[0].name,
            call.args[1].map(({ values }) => values),
            effect,
          );
        case 'tables.removePartitions':
          return partitions(call.args[0], call.args[1], effect);
        default:
          return undefined;
      }
    },
  };
}
