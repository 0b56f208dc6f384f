import { PortError, type Alert, type AlertSink } from '@runyard/reconciler';

export class MemoryAlertSink implements AlertSink {
  readonly name: string;
  readonly received: Alert[] = [];
  /** The corrections, which call nobody. */
  readonly amended: Alert[] = [];
  /** While set, nothing arrives. */
  down = false;

  constructor(name = 'memory') {
    this.name = name;
  }

  async send(alert: Alert): Promise<void> {
    if (this.down) throw new PortError('transient', `${this.name} is down`);
    this.received.push(alert);
  }

  async amend(alert: Alert): Promise<void> {
    if (this.down) throw new PortError('transient', `${this.name} is down`);
    this.amended.push(alert);
  }
}
