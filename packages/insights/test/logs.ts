import { aWorld, type World } from '@runyard/testkit';
import { readLogs, type LogOptions } from '../src/index.ts';
import { logsOf, snapshotOf } from './worlds.ts';

export const JOB = 'sensor-status';

export async function read(world: World, options: LogOptions = {}) {
  const [lines, notices]: string[][] = [[], []];
  for await (const event of readLogs(await snapshotOf(world), JOB, options)) {
    if (event.kind === 'lines') lines.push(...event.lines);
    if (event.kind === 'notice') notices.push(event.message);
  }
  return { lines, notices };
}

/** A finished job run with these files below its folder of logs. */
export async function withLogs(files: Record<string, string | Uint8Array>, world = aWorld()) {
  await world.run(JOB);
  const folder = await logsOf(world, JOB);
  for (const [name, body] of Object.entries(files)) world.store.write(folder + name, body);
  return world;
}
