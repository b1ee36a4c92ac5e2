// Keeps Publish requests waiting at the server, and notices when its subscriptions fall silent or skip a message.
import {
  type ClientSession,
  type ClientSessionPublishService,
  DataChangeNotification,
  type MonitoredItemNotification,
  PublishRequest,
  type PublishResponse,
  StatusChangeNotification,
} from 'node-opcua';

import { reasonOf } from '../../runtime/reason';

const WAITING_REQUESTS = 6;
const REQUEST_LIFE_MS = 120_000;
const WATCH_MS = 250;

interface Subscription {
  /** The longest that it may rightly be silent. */
  patienceMs: number;
  heardAt: number;
  lastSequence: number;
}

export class Publishing {
  private readonly subscriptions = new Map<number, Subscription>();
  private acknowledgements: { subscriptionId: number; sequenceNumber: number }[] = [];
  private waiting = 0;
  private watch: NodeJS.Timeout | undefined;
  private isStopped = false;

  constructor(
    private readonly session: ClientSession,
    private readonly onChanges: (changes: MonitoredItemNotification[]) => void,
    private readonly lost: (reason: string) => void,
  ) {}

  add(subscriptionId: number, patienceMs: number): void {
    if (this.isStopped) return;
    this.subscriptions.set(subscriptionId, { patienceMs, heardAt: performance.now(), lastSequence: 0 });
    // Checked after the sockets have been read, so that a stall of this thread is not blamed on the server.
    this.watch ??= setInterval(() => setImmediate(() => this.checkSilence()), WATCH_MS);
    while (this.waiting < WAITING_REQUESTS) this.request();
  }

  stop(): void {
    this.isStopped = true;
    clearInterval(this.watch);
  }

  private request(): void {
    const request = new PublishRequest({
      requestHeader: { timeoutHint: REQUEST_LIFE_MS },
      subscriptionAcknowledgements: this.acknowledgements,
    });
    this.acknowledgements = [];
    this.waiting++;
    (this.session as unknown as ClientSessionPublishService).publish(request, (error, response) => {
      this.waiting--;
      if (this.isStopped) return;
      if (response && !error) this.take(response);
      else if (reasonOf(error).includes('BadTooManyPublishRequests') && this.waiting > 0) return;
      else if (!reasonOf(error).includes('BadTimeout')) return this.lost(reasonOf(error));
      this.request();
    });
  }

  private take({ subscriptionId, notificationMessage }: PublishResponse): void {
    const subscription = this.subscriptions.get(subscriptionId);
    if (!subscription) return;
    subscription.heardAt = performance.now();
    const { sequenceNumber, notificationData } = notificationMessage;
    // A keep-alive is empty, and bears the number of the next message.
    if (!notificationData?.length) return;
    if (sequenceNumber > subscription.lastSequence + 1 && subscription.lastSequence > 0) {
      this.lost('the server skipped a notification');
      return;
    }
    subscription.lastSequence = sequenceNumber;
    this.acknowledgements.push({ subscriptionId, sequenceNumber });
    for (const data of notificationData) {
      if (data instanceof DataChangeNotification) this.onChanges(data.monitoredItems ?? []);
      else if (data instanceof StatusChangeNotification) this.lost(`the subscription ended: ${data.status.name}`);
    }
  }

  private checkSilence(): void {
    for (const { heardAt, patienceMs } of this.subscriptions.values()) {
      if (performance.now() - heardAt > patienceMs) this.lost(`the server has been silent for ${patienceMs} ms`);
    }
  }
}
