/** Keeps the `unit` project short, and free of what it does not set up. vitest.config.ts names the project. */
export function refuseInUnitTest(what: string, project: string): void {
  if (process.env.RUNYARD_TEST_PROJECT !== 'unit') return;
  throw new Error(`A unit test may not use ${what}. Move the test to a file named *.${project}.test.ts.`);
}
