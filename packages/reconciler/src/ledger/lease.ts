import { addMs, type Instant, MINUTE_MS, msBetween, UserError } from '@runyard/core';
import { PortError, type Ports } from '../ports/index.ts';
import { LedgerConflict, readDocument, writeDocument } from './document-io.ts';
import type { LeaseRecord } from './documents/index.ts';
import { FORMATS } from './formats.ts';

export const LEASE_MS = 60_000;
/** A write starts with at least this long left, which covers its own duration and the skew between hosts' clocks. */
const MARGIN_MS = 40_000;
const LOOK_AGAIN_MS = 500;
const TICK_MS = 5_000;
/** A holder that has begun no call for this long is taken to hang, and lets the lease run out. */
const LONGEST_CALL_MS = 15 * MINUTE_MS;

/** Someone took the lease over. The pass stops at once; whoever holds it now carries on from the ledger. */
export class LeaseLost extends UserError {
  override name = 'LeaseLost';

  constructor() {
    super('Another reconciler took over the lease during this pass.', { hint: 'It carries on from the ledger.' });
  }
}

/** The lease did not come free in the time that there was to wait for it. */
export class LeaseHeld extends UserError {
  override name = 'LeaseHeld';

  constructor(holder: string) {
    super(`The lease is still held by ${holder}.`, { hint: 'Try again when that pass has ended.' });
  }
}

/** Lets one process write at a time. It expires by itself, so nobody ever has to break it. */
export class Lease {
  private readonly token: string;
  private held: { version: string; expiresAt: Instant } | undefined;
  private renewal: Promise<void> | undefined;
  private checkedAt: Instant = '';
  private stopTicking: (() => void) | undefined;

  constructor(
    private readonly ports: Pick<Ports, 'store' | 'clock' | 'host'>,
    private readonly location: string,
    private readonly holder: string,
  ) {
    this.token = ports.host.randomText(16);
  }

  async acquire(patienceMs: number, onWait: (holder: string) => void): Promise<void> {
    const { store, clock } = this.ports;
    const began = clock.now();
    let watched: { version: string; token: string; since: Instant } | undefined;
    for (;;) {
      const found = await readDocument(store, FORMATS.lease, this.location);
      const now = clock.now();
      // The holder's clock may be ahead of ours, so a lease that nobody renews for a whole term is over too.
      const unrenewed = watched && watched.version === found?.version && msBetween(watched.since, now) > LEASE_MS;
      if (!found || unrenewed || this.isFree(found.value, now)) {
        if (await this.write(found?.version)) return;
      } else if (watched?.version !== found.version) {
        if (watched?.token !== found.value.token) onWait(describe(found.value));
        watched = { version: found.version, token: found.value.token, since: now };
      }
      if (msBetween(began, now) > patienceMs) throw new LeaseHeld(found ? describe(found.value) : 'another reconciler');
      await clock.sleep(LOOK_AGAIN_MS);
    }
  }

  /** Returns only if the lease is ours for a good while yet. */
  async check(): Promise<void> {
    this.checkedAt = this.ports.clock.now();
    while (this.held && this.needsRenewal(this.held)) await this.renewOnce(this.held);
    if (!this.held) throw new LeaseLost();
  }

  async release(): Promise<void> {
    this.stopTicking?.();
    await Promise.allSettled([this.renewal]);
    const { held } = this;
    this.held = undefined;
    try {
      if (held) await this.ports.store.removeIfUnchanged(this.location, held.version);
    } catch (error) {
      // It expires within a minute anyway, and this must not hide the error that ended the pass.
      if (!(error instanceof PortError)) throw error;
    }
  }

  /** Renews it during long calls, until `release`. Each write still waits for `check`, which meets any failure again. */
  keepAlive(): void {
    const { clock } = this.ports;
    this.checkedAt = clock.now();
    this.stopTicking = clock.every?.(TICK_MS, () => {
      const hangs = msBetween(this.checkedAt, clock.now()) > LONGEST_CALL_MS;
      if (this.held && this.needsRenewal(this.held) && !hangs) this.renewOnce(this.held).catch(() => undefined);
    });
  }

  /** If far more than a term is left, the clock has been set back, and nobody knows how much really is. */
  private needsRenewal({ expiresAt }: { expiresAt: Instant }): boolean {
    const leftMs = msBetween(this.ports.clock.now(), expiresAt);
    return leftMs < MARGIN_MS || leftMs > LEASE_MS + TICK_MS;
  }

  private renewOnce({ version }: { version: string }): Promise<void> {
    return (this.renewal ??= this.renew(version));
  }

  private isFree({ token, host, pid, expiresAt }: LeaseRecord, now: Instant): boolean {
    const holderIsDead = host === this.ports.host.name && !this.ports.host.isAlive(pid);
    return token === this.token || expiresAt <= now || holderIsDead;
  }

  private async renew(version: string): Promise<void> {
    try {
      if (!(await this.write(version))) this.held = undefined;
    } finally {
      this.renewal = undefined;
    }
  }

  private async write(over: string | undefined): Promise<boolean> {
    const { store, clock, host } = this.ports;
    const expiresAt = addMs(clock.now(), LEASE_MS);
    const value = { token: this.token, holder: this.holder, host: host.name, pid: host.pid, expiresAt };
    try {
      const document = { value, writeId: host.randomText(16) };
      const { version } = await writeDocument(store, FORMATS.lease, this.location, document, over);
      this.held = { version, expiresAt };
      return true;
    } catch (error) {
      if (error instanceof LedgerConflict) return false;
      throw error;
    }
  }
}

function describe({ holder, host, pid }: LeaseRecord): string {
  return `${holder} (process ${pid} on ${host})`;
}
