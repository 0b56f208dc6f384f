/** Ends the verification of an output that must not be published. Its message goes on from "Output x (table)". */
export class UnfitOutput extends Error {
  override name = 'UnfitOutput';
}
