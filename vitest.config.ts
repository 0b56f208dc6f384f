import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const MINUTE = 60_000;
const PYTHON_TOOLS = 'packages/testkit/src/python/global-setup.ts';
const testsNamed = (suffix: string): string[] => [`packages/*/{src,test}/**/*${suffix}`];

/** Slowest first. A project's set-up runs only if one of its tests does. */
const projects = [
  { name: 'spark', include: testsNamed('.spark.test.ts'), globalSetup: [PYTHON_TOOLS], timeout: 10 * MINUTE },
  { name: 'aws', include: testsNamed('.aws.test.ts'), globalSetup: [PYTHON_TOOLS], timeout: 3 * MINUTE },
  { name: 'quick', include: testsNamed('.test.ts'), exclude: ['**/*.{aws,spark}.test.ts'], timeout: MINUTE },
];

/** Starts the long files first, so that the short ones fill the gaps and no core idles at the end. */
class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = (file: TestSpecification): number => projects.findIndex(({ name }) => name === file.project.name);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    globalSetup: ['packages/testkit/src/command/global-setup.ts'],
    // Most tests wait on other processes, so vitest's own needs no core kept free.
    maxWorkers: Math.min(availableParallelism(), 4),
    sequence: { sequencer: SlowestFirst },
    projects: projects.map(({ timeout, ...project }) => ({
      test: {
        ...project,
        testTimeout: timeout,
        hookTimeout: timeout,
        env: { AWS_EC2_METADATA_DISABLED: 'true', AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true' },
      },
    })),
  },
});
