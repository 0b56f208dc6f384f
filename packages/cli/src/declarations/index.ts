import type { Declaration } from '../frame/declaration.ts';
import { validate } from './validate.ts';

/** Every command. Help lists them by group, and within a group in this order. */
export const COMMANDS: Declaration[] = [
  // Write
  validate,

  // Deploy and run

  // Operate

  // Set up
];
