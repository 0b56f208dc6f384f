import { DAY_MS } from '@runyard/core';
import type { Random } from '../memory/random.ts';
import {
  randomBeat,
  type ApplicationBlueprint,
  type Blueprint,
  type JobBlueprint,
  type TableBlueprint,
} from './blueprint.ts';

interface Target {
  blueprint: Blueprint;
  job: JobBlueprint;
  application: ApplicationBlueprint;
  /** Whether a job of the catalog, or one that may come back to it, runs on that application. */
  isUsed: boolean;
  random: Random;
}

/** What people do to a catalog. Each leaves it valid, if need be by doing nothing. */
const EDITS: Record<string, (target: Target) => void> = {
  'changes a schedule': ({ blueprint: { jobs }, job, random }) => {
    if (!job.beat) return;
    job.beat = { ...job.beat, ...randomBeat(random) };
    // A rule refuses a job that asks for a time of day at which its producer never runs.
    const producer = jobs.find(({ id }) => id === (job.reads ?? job.id));
    if (producer?.tables[0]?.keyedBy !== 'time') return;
    for (const other of jobs)
      if (other.beat && (other === producer || other.reads === producer.id)) other.beat = job.beat;
  },
  'changes catchUp': ({ blueprint: { jobs }, job }) => {
    if (job.kind === 'triggered') return;
    job.catchUp = job.catchUp === 'all' ? 'latest' : 'all';
    for (const other of jobs) if (other.kind === 'triggered' && other.reads === job.id) other.catchUp = job.catchUp;
  },
  'changes a retention': ({ job }) => {
    for (const { retain } of job.tables) retain.forMs = retain.forMs === 0 ? DAY_MS : 0;
  },
  'suspends or resumes a job': ({ job }) => {
    job.suspend = !job.suspend;
  },
  'renames a job, or reverts that': ({ job }) => {
    job.renamed = !job.renamed;
  },
  'removes or restores a job': ({ blueprint: { jobs }, job }) => {
    job.removed = !job.removed;
    for (const other of jobs) {
      if (job.removed ? other.reads === job.id : job.reads === other.id) other.removed = job.removed;
    }
  },
  'moves a job to another application': ({ job, application }) => {
    if (application.type !== 'SPARK') return;
    application.removed = false;
    job.application = application.id;
  },
  'changes what a started application can take': ({ application }) => {
    application.vcpu = application.vcpu === 4 ? 16 : 4;
  },
  'upgrades an application': ({ application }) => {
    application.releaseLabel = application.releaseLabel === 'emr-7.12.0' ? 'emr-7.13.0' : 'emr-7.12.0';
  },
  "adds or removes a block of an application's": ({ application }) => {
    application.idleMinutes = application.idleMinutes === undefined ? 5 : undefined;
  },
  "changes an application's type": ({ application, isUsed }) => {
    if (!isUsed) application.type = application.type === 'SPARK' ? 'HIVE' : 'SPARK';
  },
  'renames an application, or reverts that': ({ application }) => {
    application.renamed = !application.renamed;
  },
  'removes or restores an application': ({ application, isUsed }) => {
    if (!isUsed) application.removed = !application.removed;
  },
  'renames the catalog, or reverts that': ({ blueprint }) => {
    blueprint.renamed = !blueprint.renamed;
  },
};

/** Each is its own revert. A table may well refuse what comes of them. */
const SCHEMA_EDITS: Record<string, (table: TableBlueprint) => void> = {
  'widens or narrows a column': ({ columns }) => {
    columns.readings = columns.readings === 'int' ? 'bigint' : 'int';
  },
  'drops or adds a column': ({ columns }) => {
    if (columns.note === undefined) columns.note = 'string';
    else delete columns.note;
  },
  'gives a column another type': ({ columns }) => {
    columns.note = columns.note === 'double' ? 'string' : 'double';
  },
};

export function randomSchemaEdit(before: Blueprint, random: Random): { blueprint: Blueprint; description: string } {
  const blueprint = structuredClone(before);
  const table = random.pick(blueprint.jobs.flatMap(({ tables }) => tables));
  const [description, edit] = random.pick(Object.entries(SCHEMA_EDITS));
  edit(table);
  table.allowBreakingChange = random.chance(0.7);
  return { blueprint, description: `${description} (${table.name})` };
}

/** With columns that any table takes, whatever it has held. */
export function withSafeColumns(job: JobBlueprint): JobBlueprint {
  const columns = { status: 'string', readings: 'bigint' };
  return { ...job, tables: job.tables.map((table) => ({ ...table, columns, allowBreakingChange: true })) };
}

export function randomEdit(before: Blueprint, random: Random): { blueprint: Blueprint; description: string } {
  if (random.chance(0.1)) return randomSchemaEdit(before, random);
  const blueprint = structuredClone(before);
  const [job, application] = [random.pick(blueprint.jobs), random.pick(blueprint.applications)];
  const isUsed = blueprint.jobs.some((one) => one.application === application.id);
  const [description, edit] = random.pick(Object.entries(EDITS));
  edit({ blueprint, job, application, isUsed, random });
  return { blueprint, description: `${description} (${job.id}, ${application.id})` };
}
