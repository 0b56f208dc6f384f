/** The locations that something refers to. Each is known however its bucket is spelled, and whatever lies below it. */
export class References {
  /** Every `<folder>/<subfolder>` in them. `<table>/<attempt id>` is one. */
  private readonly pairs = new Set<string>();

  add(location: string): void {
    const folders = location.split(/\/+/);
    folders.slice(1).forEach((folder, at) => this.pairs.add(`${folders[at] ?? ''}/${folder}`));
  }

  /** Whether anything refers to this attempt's place, or into it. */
  reachInto(location: string): boolean {
    return this.pairs.has(location.split('/').slice(-3, -1).join('/'));
  }
}
