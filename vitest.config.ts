import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const MINUTE = 60_000;
const COMMAND = 'packages/testkit/src/command/global-setup.ts';
const PYTHON_TOOLS = 'packages/testkit/src/python/global-setup.ts';
const testsNamed = (suffix: string): string[] => [`packages/*/{src,test}/**/*${suffix}`];

/** Each has the files named `*.<name>.test.ts`. Slowest first. A project's set-up runs only if one of its tests does. */
const slowProjects = [
  { name: 'simulation', globalSetup: [], timeout: MINUTE },
  { name: 'spark', globalSetup: [COMMAND, PYTHON_TOOLS], timeout: 10 * MINUTE },
  { name: 'aws', globalSetup: [COMMAND, PYTHON_TOOLS], timeout: 3 * MINUTE },
  { name: 'browser', globalSetup: [COMMAND], timeout: MINUTE },
  { name: 'command', globalSetup: [COMMAND], timeout: MINUTE },
  { name: 'process', globalSetup: [], timeout: MINUTE },
].map((project) => ({ ...project, include: testsNamed(`.${project.name}.test.ts`) }));

const projects = [
  ...slowProjects,
  {
    name: 'unit',
    include: testsNamed('.test.ts'),
    exclude: slowProjects.flatMap(({ include }) => include),
    // Loading the source anew for each file would take longer than the tests do.
    isolate: false,
    // Runyard reaches pip and Spark through this Python, and shows the value when it is none.
    env: { PYSPARK_PYTHON: 'for *.process.test.ts and *.spark.test.ts only', PIP_NO_INDEX: '1' },
    timeout: MINUTE,
  },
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
    globalSetup: ['packages/catalog/scripts/global-setup.ts'],
    // Most tests wait on other processes, so vitest's own needs no core kept free.
    maxWorkers: Math.min(availableParallelism(), 4),
    sequence: { sequencer: SlowestFirst },
    projects: projects.map(({ timeout, ...project }) => ({
      test: {
        ...project,
        testTimeout: timeout,
        hookTimeout: timeout,
        env: {
          AWS_EC2_METADATA_DISABLED: 'true',
          AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
          RUNYARD_TEST_PROJECT: project.name,
          ...('env' in project ? project.env : {}),
        },
      },
    })),
  },
});
