import { COMMANDS } from './commands/index.ts';
import { runProgram } from './frame/program.ts';

// The SDK is pinned to versions that support Node 20, so its notice about later versions concerns no user.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';

// A reader such as `head` has all it wants. The pause lets a command that has just finished set its exit code.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  setImmediate(() => process.exit());
});
// Progress that nobody reads is no reason to stop the work.
process.stderr.on('error', () => undefined);

process.exitCode = await runProgram(COMMANDS, process.argv.slice(2));
