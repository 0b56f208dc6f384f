import { type Catalog, expressionsIn, type Job, type JobContext, type Rule } from '@runyard/catalog';

export const unknownTable: Rule = {
  name: 'unknown-table',
  severity: 'error',
  description:
    "No job writes an input's table. A table that someone else keeps in the metastore can be an input of a job " +
    'that uses the metastore, but only by name: it has no partitions to await and no location to pin.',
  failing: { job: 'inputs: { devices: { table: crm.devices } }' },
  passing: {
    job: `
inputs: { devices: { table: crm.devices } }
spark: { metastore: glue }`,
  },
  job(job, context) {
    const { catalog, written, report, mayBeDefined, didYouMean } = context;
    for (const input of job.inputs) {
      if (input.kind !== 'outside' || input.table === undefined || input.location !== undefined) continue;
      if (mayBeDefined(input.table) || context.isDamaged(['inputs', input.name])) continue;
      const { partition, runs } = written.inputs?.[input.name] ?? {};
      const needsProducer = partition !== undefined || runs !== undefined || usesLocation(input.name, context);
      if (!needsProducer && hasMetastore(job, context)) continue;
      const advice = needsProducer
        ? ' For outside data, give its "location".'
        : ' To read it from Glue, set "spark.metastore: glue".';
      const hint = didYouMean(input.table, tablesOf(catalog)) || advice;
      report(
        ['inputs', input.name, 'table'],
        `no job in the environment "${catalog.environment.name}" writes "${input.table}".${hint}`,
      );
    }
  },
};

function usesLocation(name: string, { templates }: JobContext): boolean {
  return templates
    .flatMap(({ text }) => expressionsIn(text))
    .some(({ reference }) => reference.kind === 'input' && reference.name === name && reference.field !== 'table');
}

function hasMetastore({ program, configurationOverrides }: Job, { application }: JobContext): boolean {
  if (program.kind === 'hive' || program.metastore !== undefined) return true;
  const settings = [program.conf, configurationOverrides, application?.settings.runtimeConfiguration];
  return /hive\.metastore\.|javax\.jdo\.|spark\.sql\.catalog\./.test(JSON.stringify(settings));
}

function* tablesOf({ jobs, environment }: Catalog): Generator<string> {
  for (const { outputs } of jobs.values()) {
    for (const { table } of outputs) yield table.slice(environment.databasePrefix.length);
  }
}
