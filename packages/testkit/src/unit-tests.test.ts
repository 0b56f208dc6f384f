import { expect, it } from 'vitest';
import { startAws } from './aws/start-aws.ts';
import { launchChromium } from './browser/chromium.ts';
import { aProject } from './command/a-project.ts';
import { bundleSimulation } from './simulation/bundle.ts';

it.each([
  ['the built command', '*.command.test.ts', async () => aProject({ git: false }).run('--version')],
  ['a browser', '*.browser.test.ts', () => launchChromium()],
  ['the simulation', '*.simulation.test.ts', () => bundleSimulation()],
  ['moto', '*.aws.test.ts', () => startAws()],
])('sends a unit test that reaches for %s to %s', async (_, suffix, reach) => {
  await expect(reach()).rejects.toThrow(suffix);
});
