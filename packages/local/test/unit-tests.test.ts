import { expect, it } from 'vitest';
import { buildRequirements, inspectToolchain } from '../src/index.ts';

it.each([
  ['pip', '*.process.test.ts', () => buildRequirements({ lines: ['units'], python: '3.11', architecture: 'X86_64' })],
  ['Spark', '*.spark.test.ts', () => inspectToolchain('emr-7.5.0')],
])('sends a unit test that reaches for %s to %s', async (_, suffix, reach) => {
  await expect(reach()).rejects.toThrow(suffix);
});
