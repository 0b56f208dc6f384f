import type { Clock } from '@runyard/reconciler';
import type { PortCall } from '../world/calls.ts';
import { ENVIRONMENT } from './blueprint.ts';
import type { Process } from './dispatcher.ts';

/** Counts what happens in a run and, when it is replayed, tells it line by line. */
export class Trace {
  readonly counts: Record<string, number> = {};

  constructor(
    private readonly clock: Pick<Clock, 'now'>,
    private readonly print?: (line: string) => void,
  ) {}

  count(what: string): void {
    this.counts[what] = (this.counts[what] ?? 0) + 1;
  }

  say(text: string, details?: unknown): void {
    this.print?.(
      `${this.clock.now().slice(8, 23)} ${text}${details === undefined ? '' : ` ${JSON.stringify(details)}`}`,
    );
  }

  call({ label }: Process, call: PortCall, remark: string, reply?: unknown): void {
    if (!this.print) return;
    const subject = subjectOf(call).replaceAll(`${ENVIRONMENT.state}ledger/`, '').replaceAll(ENVIRONMENT.warehouse, '');
    this.say(
      `${label}: ${[remark, call.name, subject].join(' ').trim()}`,
      reply instanceof Error ? reply.message : reply,
    );
  }
}

function subjectOf(call: PortCall): string {
  switch (call.name) {
    case 'engine.startRun':
    case 'engine.createApplication':
      return call.args[0].name;
    case 'engine.tagApplication':
      return call.args[0].id;
    case 'tables.createTable':
    case 'tables.updateTable':
      return `${call.args[0].name} -> ${call.args[0].location}`;
    case 'tables.createPartitions':
    case 'tables.updatePartitions':
      return call.args[1].map(({ values, location }) => `(${values.join(', ')}) -> ${location}`).join(' ');
    case 'store.put':
      return call.args[0];
    default:
      return JSON.stringify(call.args);
  }
}
