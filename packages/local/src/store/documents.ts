import { PortError, type Store, type WriteCondition } from '@runyard/reconciler';
import * as v from 'valibot';

/** JSON files of one shape. A damaged one is an error, and is never taken for a missing one. */
export class Documents<Shape extends v.GenericSchema> {
  private readonly store: Store;
  private readonly shape: Shape;

  constructor(store: Store, shape: Shape) {
    this.store = store;
    this.shape = shape;
  }

  async read(location: string): Promise<v.InferOutput<Shape> | undefined> {
    const stored = await this.store.get(location);
    return stored && this.parse(location, stored.body);
  }

  /** False if there is one already. */
  create(location: string, value: v.InferOutput<Shape>): Promise<boolean> {
    return this.write(location, value, { kind: 'absent' });
  }

  /** Runs `change` again if another process wrote meanwhile. It returns `undefined` to write nothing, and then so is false. */
  async update(
    location: string,
    change: (current: v.InferOutput<Shape> | undefined) => v.InferOutput<Shape> | undefined,
  ): Promise<boolean> {
    for (;;) {
      const stored = await this.store.get(location);
      const next = change(stored && this.parse(location, stored.body));
      if (next === undefined) return false;
      const condition: WriteCondition = stored ? { kind: 'unchanged', version: stored.version } : { kind: 'absent' };
      if (await this.write(location, next, condition)) return true;
    }
  }

  private async write(location: string, value: unknown, condition: WriteCondition): Promise<boolean> {
    const body = new TextEncoder().encode(`${JSON.stringify(value, undefined, 2)}\n`);
    return (await this.store.put(location, body, condition)).kind === 'written';
  }

  private parse(location: string, body: Uint8Array): v.InferOutput<Shape> {
    const json = v.safeParse(v.pipe(v.string(), v.parseJson()), new TextDecoder().decode(body));
    const result = json.success ? v.safeParse(this.shape, json.output) : json;
    if (result.success) return result.output;
    throw new PortError('refused', `${location} is damaged: ${result.issues[0].message}`, {
      hint: 'Restore the file, or delete the .runyard folder to start the local environment afresh.',
    });
  }
}
