import { note } from '@paceline/core';
import { backlogMsOf } from '../simulcast/link-shares.js';
import { UpdateReceiver } from '../simulcast/updates.js';
import { readRequest } from '../wire/message.js';
import { type Demand, readDemand } from '../wire/rates.js';
import { DipFilter } from './dip-filter.js';
import type { Encoding } from './encoding.js';
import { Feed } from './feed.js';
import { KeyFrameAllowance } from './key-frame-allowance.js';
import type { Outlet } from './outlet.js';
import { ReceiverPlan, RelayPlan, type Situation } from './plan.js';

/** What a viewer is sent now. For a viewer that is a relay, this describes the main encoding. */
export interface ViewerLayer {
  /** Its place in the publisher's `simulcast`, or 0 without that. Undefined while no video is sent. */
  encoding: number | undefined;
  /** 0 while no video is sent. */
  width: number;
  height: number;
  /** How many temporal layers are left out. Each halves the frame rate. */
  droppedLayers: number;
}

export const NO_LAYER: ViewerLayer = { encoding: undefined, width: 0, height: 0, droppedLayers: 0 };

/** A viewer's part in one sender's streams. When another sender takes over, every viewer starts afresh. */
export class Subscription {
  readonly main: Encoding;
  layer: ViewerLayer = NO_LAYER;
  readonly #outlet: Outlet;
  readonly #mainFeed: Feed;
  readonly #receiverPlan: ReceiverPlan;
  readonly #allowance: KeyFrameAllowance | undefined;
  readonly #rate: DipFilter = new DipFilter();
  readonly #demands: UpdateReceiver<Demand> = new UpdateReceiver();
  /** From the first demand on, which shows that the viewer is a relay, until its demands cease. */
  #relay: { plan: RelayPlan; demand: Demand } | undefined;
  #feeds: readonly Feed[];

  constructor(outlet: Outlet, main: Encoding, isTrusted: boolean) {
    this.main = main;
    this.#outlet = outlet;
    this.#mainFeed = new Feed(outlet, main.streamId);
    this.#feeds = [this.#mainFeed];
    this.#receiverPlan = new ReceiverPlan(outlet, this.#mainFeed);
    this.#allowance = isTrusted ? undefined : new KeyFrameAllowance();
  }

  /** The rate at which it could take the main encoding. Call it once in each round. */
  measureMainBitrate(nowMs: number): number {
    const relay = this.#relay;
    const { targetBitrate, queuedBytes } = this.#outlet.video;
    this.#rate.update(targetBitrate, queuedBytes, nowMs);
    return relay ? Math.min(relay.plan.mainBitrate, relay.demand.bitrate) : this.#rate.bitrate;
  }

  /** Of the main encoding. Infinity if it does not watch that. */
  get backlogMs(): number {
    const feed = this.#mainFeed;
    if (feed.wanted !== this.main && feed.playing !== this.main) return Infinity;
    const queuedBytes = this.#outlet.video.queuedBytes + feed.queuedBytes;
    return backlogMsOf(queuedBytes, this.#rate.bitrate) + (this.#relay?.demand.backlogMs ?? 0);
  }

  /** Of its feedback, or of that of the viewers behind it. */
  get overdueMs(): number {
    return Math.max(this.#outlet.session.overdueMs, this.#relay?.demand.overdueMs ?? 0);
  }

  get wantsLayers(): boolean {
    return this.#relay?.demand.wantsLayers === true;
  }

  onMessage(bytes: Uint8Array, nowMs: number): void {
    const demand = readDemand(bytes);
    if (demand?.streamId === this.main.streamId && this.#demands.accept(demand, nowMs)) {
      this.#relay = { plan: this.#relay?.plan ?? new RelayPlan(this.#outlet, this.#mainFeed), demand };
    }
    const request = readRequest(bytes);
    if (!request) return;
    this.#outlet.counts.keyFrameRequests++;
    note(this.#outlet.session, 'key_frame_request_received', { channel: this.#outlet.video.id });
    this.#feeds.find(({ streamId }) => streamId === request.streamId)?.onRequest(request.number);
  }

  /** Chooses what to send, and counts itself among the viewers of that. */
  steer(situation: Situation): void {
    for (const feed of this.#feeds) feed.check();
    if (this.#relay && !this.#demands.current(situation.nowMs)) {
      this.#relay = undefined;
      this.#feeds = [this.#mainFeed];
    }
    if (this.#relay) {
      this.#relay.plan.steer(situation, this.#relay.demand);
      this.#feeds = [...this.#relay.plan.feeds.values(), this.#mainFeed];
    } else {
      this.#receiverPlan.steer(situation);
    }
    this.pump(situation.nowMs);
    for (const { wanted, playing } of this.#feeds) {
      if (wanted) wanted.viewerCount++;
      if (playing && playing !== wanted) playing.viewerCount++;
    }
    this.#describeLayer(situation.encodings);
  }

  /** For when all viewers have been counted. */
  wantKeyFrames(encodings: readonly Encoding[], nowMs: number): void {
    for (const feed of this.#feeds) {
      const { wanted, playing } = feed;
      if (!wanted || wanted.isKeyFrameWanted || !feed.needsKeyFrame(nowMs)) continue;
      const isUrgent = !playing || encodings.indexOf(wanted) <= encodings.indexOf(playing);
      wanted.isKeyFrameWanted = wanted.viewerCount === 1 || (this.#allowance?.take(wanted, isUrgent, nowMs) ?? true);
    }
  }

  pump(nowMs: number): void {
    for (const feed of this.#feeds) feed.pump(nowMs);
  }

  #describeLayer(encodings: readonly Encoding[]): void {
    const { playing, droppedLayers } = this.#mainFeed;
    const before = this.layer;
    this.layer = playing ? { encoding: encodings.indexOf(playing), ...playing.size, droppedLayers } : NO_LAYER;
    if (this.layer.encoding === before.encoding && this.layer.droppedLayers === before.droppedLayers) return;
    const { session, video } = this.#outlet;
    note(session, 'layer_switched', { channel: video.id, layer: this.layer.encoding ?? -1, droppedLayers });
  }
}
