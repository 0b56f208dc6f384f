/** Something that refers to data, and the path below the attempt's place that it refers to. */
interface Reference {
  holder: string;
  path: string;
}

/** Who refers to the places of some attempts. Each is known however its bucket is spelled, and whatever lies below it. */
export class References {
  /** By `<table>/<attempt id>`, the last two folders of a place. */
  private readonly found: Map<string, Reference[]>;

  constructor(places: readonly string[]) {
    this.found = new Map(places.map((place) => [pairOf(place), []]));
  }

  add(location: string, holder: string): void {
    const folders = location.split(/\/+/);
    for (let at = 1; at < folders.length; at += 1) {
      this.found.get(folders.slice(at - 1, at + 1).join('/'))?.push({ holder, path: folders.slice(at + 1).join('/') });
    }
  }

  into(place: string): Reference[] {
    const found = this.found.get(pairOf(place));
    if (!found) throw new Error(`Nobody has looked for references to ${place}.`);
    return found;
  }
}

function pairOf(place: string): string {
  return place.split('/').slice(-3, -1).join('/');
}
