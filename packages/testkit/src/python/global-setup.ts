import { installPythonTools } from './tools.ts';

/** Runs once before the tests, so that none of them spends its timeout on an install. */
export async function setup(): Promise<void> {
  await installPythonTools();
}
