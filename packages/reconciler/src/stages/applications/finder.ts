import { type Application, MARK } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import { compareApplication } from '@runyard/emr';
import pMap from 'p-map';
import { awaitedRuns } from '../../jobs/open-attempt.ts';
import type { ApplicationRecord } from '../../ledger/documents/index.ts';
import { describeOwner, type Owner, ownerOf, ownershipOf } from '../../ownership.ts';
import type { View } from '../../pass/stage.ts';
import { isFinal, type LiveApplication } from '../../ports/index.ts';

/** Finds live applications for one pass. Names identify nothing on AWS, so it goes by recorded ids and by marks. */
export class ApplicationFinder {
  private everything: Promise<LiveApplication[]> | undefined;

  private readonly owner: Owner;

  constructor(private readonly view: View) {
    this.owner = ownerOf(view.catalog, view.ledger.records.deployment);
  }

  /** The application that a definition stands for. It refuses one that is in the way and not ours (P6). */
  async find(wanted: Application, record: ApplicationRecord, liveName: string): Promise<LiveApplication | undefined> {
    const { applicationId } = record;
    const recorded =
      applicationId === undefined ? undefined : await this.view.ports.engine.getApplication(applicationId);
    if (recorded) return this.permitted(recorded, wanted);

    // The ledger may have been lost, or the reply to a creation.
    const ours = await this.unclaimedFor(wanted, record);
    if (ours) return ours;

    const namesakes = (await this.all()).filter(({ name, tags }) => name === liveName && !(MARK.catalog in tags));
    if (namesakes.length > 1 && wanted.adopt) {
      const ids = namesakes.map(({ id }) => id).join(', ');
      throw new UserError(`Several applications are named "${liveName}": ${ids}.`, {
        hint: 'Delete those that Runyard is not to adopt.',
      });
    }
    return namesakes[0] && this.permitted(namesakes[0], wanted);
  }

  /** One of ours that no record holds and that would do, such as the one that a reverted change had replaced. */
  async unclaimedFor(wanted: Application, record: ApplicationRecord): Promise<LiveApplication | undefined> {
    const names = [wanted.name, wanted.renamedFrom, record.name, ...(record.formerNames ?? [])];
    const claimed = this.claimedIds();
    const fits = (live: LiveApplication): boolean =>
      !claimed.has(live.id) &&
      compareApplication(wanted.settings, live.settings, undefined).every(({ how }) => how !== 'replace');
    return (await this.ours()).find((live) => names.includes(live.tags[MARK.application] ?? '') && fits(live));
  }

  async ours(): Promise<LiveApplication[]> {
    return (await this.all()).filter(({ tags }) => ownershipOf(tags, this.owner) === 'ours');
  }

  /** Whether anything runs on it, or is about to. Ours are asked for by id, as a listing may lag. */
  async isBusy(applicationId: string): Promise<boolean> {
    const { engine } = this.view.ports;
    for (const { submission } of awaitedRuns(this.view.ledger.records)) {
      if (submission.request.applicationId !== applicationId) continue;
      if (submission.jobRunId === undefined) return true;
      const run = await engine.getRun({ applicationId, id: submission.jobRunId });
      if (run && !isFinal(run.state)) return true;
    }
    return (await engine.listOpenRuns(applicationId)).length > 0;
  }

  private claimedIds(): Set<string | undefined> {
    return new Set([...this.view.ledger.records.applications.values()].map(({ applicationId }) => applicationId));
  }

  /** A listing has no tags, so this costs a call for each application of the account. */
  private all(): Promise<LiveApplication[]> {
    const { engine } = this.view.ports;
    return (this.everything ??= engine.listApplications().then(async (listed) => {
      const found = await pMap(listed, ({ id }) => engine.getApplication(id), { concurrency: 8 });
      return found.filter((live) => live !== undefined);
    }));
  }

  private permitted(live: LiveApplication, wanted: Application): LiveApplication {
    const ownership = ownershipOf(live.tags, this.owner);
    if (ownership === 'ours' || (ownership === 'unmarked' && wanted.adopt)) return live;
    const which = `The application "${live.name ?? wanted.name}" (${live.id})`;
    throw ownership === 'theirs'
      ? new UserError(`${which} belongs to ${describeOwner(live.tags)}.`, { hint: 'Give ours another name.' })
      : new UserError(`${which} exists and does not carry Runyard's mark.`, {
          hint: 'Add `adopt: true` to take it over, or give ours another name.',
        });
  }
}
