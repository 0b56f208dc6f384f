import type { Declaration } from '../frame/declaration.ts';

/** Every command. Help lists them by group, and within a group in this order. */
export const COMMANDS: Declaration[] = [
  // Write

  // Deploy and run

  // Operate

  // Set up
];
