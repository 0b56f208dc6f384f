import {
  CreateScheduleCommand,
  DeleteScheduleCommand,
  GetScheduleCommand,
  ListSchedulesCommand,
  SchedulerClient,
  UpdateScheduleCommand,
  type CreateScheduleInput,
} from '@aws-sdk/client-scheduler';
import { isDeepStrictEqual } from 'node:util';
import type { AwsEnvironment } from '@runyard/catalog';
import type { Cadence } from '@runyard/core';
import { PortError, type Scheduler, type WakeUp } from '@runyard/reconciler';
import type { ClientConfig } from '../clients.ts';
import { attempt, codeOf, orOn } from '../errors.ts';
import { arnIn, digest, resourceNames, WAKE_UP_EVENT } from '../names.ts';
import { scheduleExpressions } from './expressions.ts';

/** A schedule takes no tags. It is ours if it lies in the catalog's group and its name starts like this (P6). */
const NAME_PREFIX = 'wake-';
const NOT_FOUND = 'ResourceNotFoundException';

/** The `Scheduler` on EventBridge Scheduler. Each schedule puts an event on the bus that `bootstrap` made. */
export class EventBridgeScheduler implements Scheduler {
  readonly #client: SchedulerClient;
  readonly #group: string;
  readonly #target: CreateScheduleInput['Target'];

  constructor(config: ClientConfig, catalog: string, environment: AwsEnvironment) {
    const { base, schedulerRole } = resourceNames(catalog, environment.name);
    this.#client = new SchedulerClient(config);
    this.#group = base;
    this.#target = {
      Arn: arnIn(environment, 'events', `event-bus/${base}`),
      RoleArn: arnIn(environment, 'iam', `role/${schedulerRole}`),
      EventBridgeParameters: WAKE_UP_EVENT,
      Input: '{}',
    };
  }

  wakeUpsFor(cadences: readonly Cadence[]): WakeUp[] {
    const distinct = new Map(cadences.map((cadence) => [`${cadence.cron} ${cadence.timezone}`, cadence]));
    const wakeUps = new Map<string, WakeUp>();
    for (const { cron, timezone } of distinct.values()) {
      for (const expression of scheduleExpressions(cron)) {
        const name = NAME_PREFIX + digest(`${expression} ${timezone}`, 16);
        wakeUps.set(name, { name, expression, timezone });
      }
    }
    return [...wakeUps.values()];
  }

  list(): Promise<string[]> {
    return this.#inGroup('list the schedules', async () => {
      const names: string[] = [];
      let NextToken: string | undefined;
      do {
        const request = { GroupName: this.#group, NamePrefix: NAME_PREFIX, MaxResults: 100, NextToken };
        const page = await this.#client.send(new ListSchedulesCommand(request));
        names.push(...(page.Schedules ?? []).map(({ Name = '' }) => Name));
        NextToken = page.NextToken;
      } while (NextToken);
      return names;
    });
  }

  async isIntact(wakeUp: WakeUp): Promise<boolean> {
    const command = new GetScheduleCommand({ GroupName: this.#group, Name: wakeUp.name });
    const live = await attempt(`read the schedule ${wakeUp.name}`, () =>
      this.#client.send(command).catch(orOn([NOT_FOUND], undefined)),
    );
    return live !== undefined && isDeepStrictEqual(effectOf(live), effectOf(this.#schedule(wakeUp)));
  }

  put(wakeUp: WakeUp): Promise<void> {
    const schedule = this.#schedule(wakeUp);
    return this.#inGroup(`write the schedule ${wakeUp.name}`, async () => {
      const created = await this.#client
        .send(new CreateScheduleCommand(schedule))
        .catch(orOn(['ConflictException'], undefined));
      // An update resets every field that it leaves out, which undoes whatever was added by hand.
      if (!created) await this.#client.send(new UpdateScheduleCommand(schedule));
    });
  }

  async remove(name: string): Promise<void> {
    const command = new DeleteScheduleCommand({ GroupName: this.#group, Name: name });
    await attempt(`delete the schedule ${name}`, () => this.#client.send(command).catch(orOn([NOT_FOUND], undefined)));
  }

  #schedule({ name, expression, timezone }: WakeUp): CreateScheduleInput {
    return {
      Name: name,
      GroupName: this.#group,
      Description: 'Wakes the Runyard workflow. It follows the catalog, so a change made here is undone.',
      ScheduleExpression: expression,
      ScheduleExpressionTimezone: timezone,
      State: 'ENABLED',
      FlexibleTimeWindow: { Mode: 'OFF' },
      Target: this.#target,
    };
  }

  #inGroup<Result>(what: string, call: () => Promise<Result>): Promise<Result> {
    return attempt(what, () =>
      call().catch((cause: unknown) => {
        if (codeOf(cause) !== NOT_FOUND) throw cause;
        throw new PortError('refused', `Could not ${what}: the schedule group ${this.#group} does not exist`, {
          hint: 'Deploy the template that `runyard bootstrap` prints, or set `wakeUps: false`.',
          cause,
        });
      }),
    );
  }
}

/** What decides when a schedule fires and whom it wakes. The service fills in other fields as it likes. */
function effectOf(schedule: Partial<CreateScheduleInput>): unknown[] {
  const { Arn, RoleArn, EventBridgeParameters: event } = schedule.Target ?? {};
  return [
    [schedule.State, schedule.StartDate, schedule.EndDate, schedule.FlexibleTimeWindow?.Mode],
    [schedule.ScheduleExpression, schedule.ScheduleExpressionTimezone],
    [Arn, RoleArn, event?.Source, event?.DetailType],
  ];
}
