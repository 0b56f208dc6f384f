/** A compressed file ends early or is corrupt. All that came before the fault has been given. */
export class DamagedFileError extends Error {
  override name = 'DamagedFileError';
}
