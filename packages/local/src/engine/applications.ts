import type { ApplicationSettings } from '@runyard/catalog';
import type { ApplicationRequest } from '@runyard/emr';
import type { LiveApplication, Store } from '@runyard/reconciler';
import * as v from 'valibot';
import { Documents } from '../store/documents.ts';
import { idFor } from './ids.ts';

const ApplicationFile = v.object({
  id: v.string(),
  name: v.string(),
  state: v.picklist(['CREATED', 'STARTED', 'STOPPED', 'TERMINATED']),
  settings: v.custom<ApplicationSettings>((value) => v.is(v.object({ releaseLabel: v.string() }), value)),
  tags: v.record(v.string(), v.string()),
});
export type LocalApplication = v.InferOutput<typeof ApplicationFile>;

/** Here an application is only its settings, one file each. A deleted one stays, so that its token does. */
export class Applications {
  private readonly store: Store;
  private readonly folder: string;
  private readonly files: Documents<typeof ApplicationFile>;

  constructor(store: Store, folder: string) {
    this.store = store;
    this.folder = folder;
    this.files = new Documents(store, ApplicationFile);
  }

  async list(): Promise<LocalApplication[]> {
    const listed = (await this.store.list(this.folder)).filter(({ location }) => location.endsWith('.json'));
    const all = await Promise.all(listed.map(({ location }) => this.files.read(location)));
    return all.filter(isLive);
  }

  async get(id: string): Promise<LocalApplication | undefined> {
    const application = await this.files.read(this.fileOf(id));
    return isLive(application) ? application : undefined;
  }

  async create({ name, clientToken, tags, ...settings }: ApplicationRequest): Promise<string> {
    const id = idFor(clientToken);
    await this.files.create(this.fileOf(id), { id, name, state: 'CREATED', settings, tags });
    return id;
  }

  /** False if there is no such application. */
  change(id: string, changes: (current: LocalApplication) => Partial<LocalApplication>): Promise<boolean> {
    return this.files.update(this.fileOf(id), (current) =>
      isLive(current) ? { ...current, ...changes(current) } : undefined,
    );
  }

  private fileOf(id: string): string {
    return `${this.folder}${id}.json`;
  }
}

export function asLive(application: LocalApplication): LiveApplication {
  return { ...application, arn: `local:/applications/${application.id}` };
}

function isLive(application: LocalApplication | undefined): application is LocalApplication {
  return application !== undefined && application.state !== 'TERMINATED';
}
