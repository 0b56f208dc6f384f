import type { Command } from './commands.ts';

const PRINT_PEAK =
  'data:text/javascript,process.on("exit",()=>console.error("peak KiB",process.resourceUsage().maxRSS))';

/** The same Node command, printing its peak memory as it exits. */
export function watched(command: Command): Command {
  return { ...command, args: ['--import', PRINT_PEAK, ...command.args] };
}

export function peakMbIn({ stderr }: { stderr: string }): number {
  return Math.round((Number(/peak KiB (\d+)/.exec(stderr)?.[1]) * 1024) / 1e6);
}
