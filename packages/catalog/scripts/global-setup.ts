/** The source imports the generated validators, so every test run needs them current. */
export async function setup(): Promise<void> {
  await import('./generate.ts');
}
