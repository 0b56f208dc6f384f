import { valuesIn } from '../../world/scripted-spark.ts';
import { fixedValuesOf, LEAST_ROWS } from '../blueprint.ts';
import { keyOf, type Evidence, type SeenAttempt } from '../evidence.ts';
import { firstOf, type Oracle } from './oracle.ts';

/** P1: readers see only complete, checked output. */
export function checkedOutput(evidence: Evidence): Oracle {
  const { store, spark } = evidence.account;
  return {
    shifted({ key, table, location }) {
      if (location === undefined) return undefined;
      const attempt = evidence.writerOf(location);
      const own = attempt?.locations.get(table);
      const blueprint = attempt?.job.tables.find(({ name }) => name === table);
      if (!attempt || !blueprint || own === undefined) return `${key} points at ${location}, where no job run wrote it`;
      const flaw = flawIn(evidence, attempt);
      if (flaw !== undefined) return `${key} points at ${attempt.id}, ${flaw}`;

      const folder = location.slice(own.length);
      const written = spark.performances.get(own)?.written.find((one) => one.location === own);
      const belongsTo = keyOf(table, [...fixedValuesOf(blueprint, attempt.runTime), ...valuesIn(folder)]);
      if (!written?.folders.includes(folder) || belongsTo !== key) return `${key} points at the data of ${belongsTo}`;
      // Files that have gone since they were published are for P9 to report.
      return firstOf(evidence.published.has(own) ? [] : written.files, ([file, body]) =>
        file.startsWith(location) && body !== '' && store.read(file) !== body ? `${key} lacks ${file}` : undefined,
      );
    },
  };
}

/** Why none of the attempt's outputs may be published, going by what its script did. */
export function flawIn({ account }: Evidence, { run, job, locations, inspections }: SeenAttempt): string | undefined {
  if (run.state !== 'SUCCESS') return `whose job run is ${run.state}`;
  return firstOf(job.tables, ({ name, check }) => {
    const performance = account.spark.performances.get(locations.get(name) ?? '');
    const written = performance?.written.find(({ output }) => output.table === name);
    if (!performance || !written) return `which wrote nothing for ${name}`;
    const rows = written.rowsPerFolder * written.folders.length;
    const { columns, files } = { ...performance.script, ...performance.script.outputs?.[written.output.name] };
    if (rows === 0) return `whose ${name} is empty`;
    if (columns ?? files) return `whose ${name} has the wrong columns or a broken file`;
    if (check === 'minRows' && rows < LEAST_ROWS) return `whose ${name} has too few rows`;
    if (check !== 'notNull') return undefined;
    if (written.offendingRows > 0) return `whose ${name} fails a check`;
    return inspections.some(({ state }) => state === 'SUCCESS') ? undefined : `whose ${name} has not been checked`;
  });
}
