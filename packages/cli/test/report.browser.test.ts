import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gatherReport, takeSnapshot } from '@runyard/insights';
import {
  aBusyFortnight,
  aJob,
  anAwsEnvironment,
  anInput,
  anOutput,
  aProject,
  aWorld,
  findChromium,
  launchChromium,
  type World,
} from '@runyard/testkit';
import { reportFiles } from '@runyard/views/report';
import type { Browser, BrowserContextOptions } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { writeReport } from '../src/report/folder.ts';

describe('runyard report', () => {
  it('writes a page for each job and table, and replaces its own earlier report', async () => {
    const project = aProject({ example: true });
    expect((await project.run('report --out site --json')).json()).toEqual({
      index: project.path('site/index.html'),
      jobs: 3,
      tables: 3,
    });
    expect(project.read('site/table-gold.sensor_status.html')).toContain('avg_humidity');
    project.write({ 'site/notes.txt': 'mine' });
    await project.run('report --out site --select readings');
    expect(readdirSync(project.path('site')).filter((name) => /^job|txt$/.test(name))).toEqual([
      'job-readings.html',
      'notes.txt',
    ]);
  });

  it("refuses a folder that holds someone's own files", async () => {
    const project = aProject({ example: true, files: { 'site/index.html': 'mine' } });
    expect(await project.run('report --out site')).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining('not a report'),
    });
    expect(project.read('site/index.html')).toBe('mine');
  });
});

describe.skipIf(!findChromium() && !process.env.CI)('the report in a browser', () => {
  const root = mkdtempSync(join(tmpdir(), 'runyard-report-'));
  let browser: Browser;
  let fortnight: string;

  async function reportOn(world: World) {
    const report = await world.operate(async (context) => gatherReport(await takeSnapshot(context)));
    const folder = mkdtempSync(join(root, 'site-'));
    writeReport(folder, reportFiles(report, { catalog: world.catalog, commit: 'uncommitted', flags: '' }));
    return folder;
  }

  async function open(folder: string, options: BrowserContextOptions = {}) {
    const page = await browser.newPage({ offline: true, ...options });
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => faults.push(message.text()));
    page.on('requestfailed', (request) => faults.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    const visit = (name: string) => page.goto(pathToFileURL(join(folder, name)).href);
    await visit('index.html');
    return { page, visit };
  }

  beforeAll(async () => {
    [browser, fortnight] = await Promise.all([launchChromium(), aBusyFortnight().then(reportOn)]);
  });
  afterAll(async () => {
    await browser?.close();
    rmSync(root, { recursive: true });
  });

  it('puts problems first, with the cause and the fix', async () => {
    const { page } = await open(fortnight);
    expect(await page.locator('h1').innerText()).toBe('3 jobs need attention');
    expect(await page.locator('article h2 .name').allInnerTexts()).toEqual(['site-map', 'fleet-health', 'anomalies']);
    expect(await page.locator('article').first().innerText()).toMatch(/No module named 'pyproj'.*requirements/s);
  });

  it('leads from the graph to a job, an attempt, what it read, and the attempt that made that', async () => {
    const { page, visit } = await open(fortnight);
    await visit('graph.html');
    expect([await page.locator('.node').count(), await page.locator('.graph path').count()]).toEqual([7, 7]);
    await page.locator('.node', { hasText: 'sensor-status' }).click();
    await page.getByRole('link', { name: '2026-11-25 02:30: published' }).click();
    // Until the page has loaded, the address has not picked its attempt.
    await page.waitForURL(/attempts-sensor-status/);
    const shown = page.locator('.attempt:visible');
    const headings = () => shown.locator('h1').allInnerTexts();
    await expect.poll(headings, { timeout: 10_000 }).toEqual(['sensor-status 2026-11-25 02:30 published']);
    await shown.locator('tr', { hasText: 'silver.readings' }).getByRole('link').last().click();
    await page.waitForURL(/attempts-readings/);
    await expect.poll(headings, { timeout: 10_000 }).toEqual(['readings 2026-11-25 02:30 published']);
  });

  it('has no broken link', () => {
    const links = readdirSync(fortnight).flatMap((name) => [
      ...readFileSync(join(fortnight, name), 'utf8').matchAll(/href="([^"#:]+)(?:#([^"]+))?"/g),
    ]);
    const broken = links.filter(
      ([, file, id]) =>
        !existsSync(join(fortnight, file)) ||
        (id && !readFileSync(join(fortnight, file), 'utf8').includes(`id="${id}"`)),
    );
    expect(links.length).toBeGreaterThan(500);
    expect(broken.map(([link]) => link)).toEqual([]);
  });

  it('is searched with the keyboard alone', async () => {
    const { page } = await open(fortnight);
    await page.keyboard.type('/moving');
    for (const key of ['ArrowDown', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
    await page.waitForURL(/table-gold.moving_average/);
    expect(await page.locator('h1').innerText()).toBe('gold.moving_average');
  });

  it("follows the system's dark mode, and keeps another choice from page to page", async () => {
    const { page, visit } = await open(fortnight, { colorScheme: 'dark' });
    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
    expect(await background()).toBe('rgb(15, 18, 23)');
    await page.getByRole('button', { name: 'Switch between light and dark' }).click();
    await visit('trends.html');
    expect(await background()).toBe('rgb(246, 247, 249)');
  });

  it('fits a phone on every kind of page', async () => {
    const { page, visit } = await open(fortnight, { viewport: { width: 360, height: 740 }, isMobile: true });
    for (const name of [
      'index',
      'graph',
      'tables',
      'trends',
      'job-site-map',
      'attempts-site-map',
      'table-gold.anomalies',
    ]) {
      await visit(`${name}.html`);
      expect(await page.evaluate('document.documentElement.scrollWidth'), name).toBe(360);
    }
  });

  it("shows users' text as text, and no secret", async () => {
    const text = '"><img src=x onerror=alert(1)></script><b>';
    const output = anOutput({ partition: { site: text }, description: text });
    const world = aWorld({
      jobs: [aJob({ description: text, owner: text, outputs: [output] })],
      environment: anAwsEnvironment({ samples: true }),
    });
    await world.run('sensor-status');
    await world.run('sensor-status', {
      endsAs: 'FAILED',
      stateDetails: `${text} password=hunter2hunter2`,
      log: `ValueError: ${text}`,
    });
    const folder = await reportOn(world);
    const { page, visit } = await open(folder);
    for (const name of ['index', 'job-sensor-status', 'attempts-sensor-status', 'table-gold.sensor_status']) {
      await visit(`${name}.html`);
      await page.keyboard.type('/onerror');
      expect(await page.locator('main').innerText(), name).toContain(text);
      expect([await page.locator('img').count(), await page.locator('#results a').count()]).toEqual([0, 2]);
    }
    expect(readdirSync(folder).filter((name) => readFileSync(join(folder, name), 'utf8').includes('hunter2'))).toEqual(
      [],
    );
  });

  it('draws and finds each of 1,000 linked jobs', async () => {
    const jobs = [aJob({ name: 'job-0' })];
    for (let n = 1; n < 1000; n += 1) {
      jobs.push(
        aJob({ name: `job-${n}`, inputs: [anInput(jobs[(n - 1) >> 1])], outputs: [anOutput({ table: `gold.t${n}` })] }),
      );
    }
    const { page, visit } = await open(await reportOn(aWorld({ jobs })));
    expect(await page.locator('tbody tr').count()).toBe(1000);
    await visit('graph.html');
    expect(await page.locator('.node').count()).toBe(1000);
    await page.keyboard.type('/job-987\n');
    await page.waitForURL(/job-job-987/);
  });
});
