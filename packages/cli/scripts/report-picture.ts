// Takes the README's picture of the report. The pages are real; the fortnight that they show is simulated.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gatherReport, takeSnapshot } from '@runyard/insights';
import { aBusyFortnight, launchChromium, REPOSITORY_ROOT } from '@runyard/testkit';
import { reportFiles } from '@runyard/views/report';
import { writeReport } from '../src/report/folder.ts';

const world = await aBusyFortnight();
const report = await world.operate(async (context) => gatherReport(await takeSnapshot(context)));
const setting = { catalog: world.catalog, commit: world.head.repository.commit, flags: ' -e prod' };
const folder = mkdtempSync(join(tmpdir(), 'runyard-report-'));
const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1200, height: 800 } });
  await page.goto(pathToFileURL(writeReport(folder, reportFiles(report, setting))).href);
  await page.screenshot({ path: join(REPOSITORY_ROOT, 'docs/report.png'), fullPage: true });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
