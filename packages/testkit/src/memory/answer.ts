/** Does the work at once and answers as a port does: a throw becomes a rejection. */
export function answer<Result>(work: () => Result): Promise<Result> {
  return new Promise((resolve) => {
    resolve(work());
  });
}
