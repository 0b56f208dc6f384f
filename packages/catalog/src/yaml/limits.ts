/** The most that a YAML file may hold: thousands of jobs. Its aliases may add as much again. */
export const MAX_FILE_BYTES = 4 * 1024 * 1024;
export const MAX_FILE_SIZE = '4 MiB';

/** How deep maps and lists may nest. The deepest field lies at 12. */
export const MAX_DEPTH = 40;

export const MAX_DOCUMENTS = 20_000;
