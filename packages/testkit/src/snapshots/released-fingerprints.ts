/**
 * The format-1 world was saved with a stand-in for fingerprints. Beside each is the one that release 1d84fbd computes
 * for the same job of `busyJobs()`, and so would have stored. Like the fixture, they never change.
 */
const RELEASED: Record<string, string> = {
  ff06f88a96841b2d140533ea1a7566ca4f8b48d3: '22a9f0c943348b180897d356', // broken
  '1ae4edad5b0e04229582dce00dced4cb111e50be': 'c8d385fb501c23c5b04af688', // ending
  '9145debb456fd85417fbaf01d0a36a3cc15a851f': '0882856a1a7e2c38272c5fdb', // publishing
  '1b89edd1879a2d25e56db23b5b54df51b2923beb': '8658f67696f657b1ae7f8626', // readings
  '2acf09def81eaa24f496039bc126dc584686ed1f': '3ee5c2884553243d538377db', // recorded
  '257ca35f02cf07f6ab8063bbeba93f8f00bfaea7': 'a1e5b1dce4d3de927a33d5ab', // report
  d5d58ac17ca4b32aebde74a19cf8730d8863ab05: 'e2bb0faf8fd05d6ac65bcc37', // running
  '62020a249197df2605e738671b0318c0f19a206c': 'a455f5bcda8507560594f0c2', // snapshot
  '998c9783e4e8bf27428c4d0112fe717ce7d1ec4a': 'b6fe5414644247f3427595de', // verifying
};

/** The text of a saved world, as the release would have written it. */
export function withReleasedFingerprints(saved: string): string {
  return saved.replace(/\b[0-9a-f]{40}\b/g, (hash) => RELEASED[hash] ?? hash);
}
