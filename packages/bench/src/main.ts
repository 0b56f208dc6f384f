// `npm run bench [-- ROW ...]` measures the rows that are named, or all of them. It exits 1 if a target is missed.
import { fork } from 'node:child_process';
import { describeMachine, describeRow } from './measuring/report.ts';
import { isMet, type Figure, type Row } from './measuring/row.ts';
import { ROWS } from './rows/index.ts';

process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';

const names = process.argv.slice(2);
const unknown = names.find((name) => !ROWS.some((row) => row.name === name));
if (unknown !== undefined) {
  console.error(`There is no row "${unknown}". The rows are:`);
  for (const { name, title } of ROWS) console.error(`  ${name.padEnd(12)}${title}`);
  process.exit(1);
}
const chosen = ROWS.filter(({ name }) => names.length === 0 || names.includes(name));

if (process.send) {
  for (const row of chosen) process.send(await row.measure());
} else {
  console.log(describeMachine());
  const beside = chosen.filter(({ overlaps }) => overlaps).map((row) => report(row, measureApart(row)));
  for (const row of chosen.filter(({ overlaps }) => !overlaps)) await report(row, row.measure());
  await Promise.all(beside);
}

/** A row that breaks does not cost the others their figures. */
async function report(row: Row, measuring: Promise<Figure[]>): Promise<void> {
  try {
    const figures = await measuring;
    console.log(describeRow(row, figures));
    if (!figures.every(isMet)) process.exitCode = 1;
  } catch (error) {
    console.error(`\n${row.name} could not be measured:`, error);
    process.exitCode = 1;
  }
}

/** Here, its server would stand still whenever another row generates a catalog. */
function measureApart({ name }: Row): Promise<Figure[]> {
  return new Promise((resolve, reject) => {
    fork(import.meta.filename, [name])
      .on('message', (figures) => resolve(figures as Figure[]))
      .on('close', (code) => reject(new Error(`Its process exited with ${code}.`)));
  });
}
