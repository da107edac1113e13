import { type AckedPacket, clamp, type Feedback, type PathState, type Probe } from '@paceline/core';

const CAPACITY_PACKETS = 4;
const STREAM_PACKETS = 16;
const MIN_RUN_PACKETS = 3;
/** One probe in so many is for capacity. */
const CYCLE = 3;
/** A stream is sent this much faster than the estimate, since only a rate that the path does not sustain tells. */
const OVERSHOOT = 1.25;
/** Faster than any link that a session will fill. */
const BACK_TO_BACK_BITRATE = 1e11;
const KEPT_SAMPLES = 5;
const PAUSE_RTTS = 2;
/** An estimate is forgotten when so many probes in a row have told nothing of it. */
const STALE_PROBES = 12;

/** The packets of one probe that arrived. */
interface Run {
  readonly first: AckedPacket;
  last: AckedPacket;
  packets: number;
  /** Of all but the first, whose own time on the link comes before the clock starts. */
  bytes: number;
}

/** The median of the last few samples. */
class Estimate {
  value: number | undefined;
  readonly #samples: number[] = [];
  #ageProbes = 0;

  add(sample: number): void {
    this.#ageProbes = 0;
    if (this.#samples.push(sample) > KEPT_SAMPLES) this.#samples.shift();
    this.value = [...this.#samples].sort((a, b) => a - b)[this.#samples.length >> 1];
  }

  age(): void {
    if (++this.#ageProbes < STALE_PROBES) return;
    this.#samples.length = 0;
    this.value = undefined;
  }
}

/**
 * Inline measurement (2.2.2): spaces some of the flow's own packets, and reads their spacing on arrival. Packets sent
 * back to back leave the bottleneck at its capacity P. A stream sent at R into a queue that it shares with cross
 * traffic X leaves at P × R / (R + X), which gives the available bandwidth P - X, the flow's own share included.
 */
export class InlineMeasurement {
  probe: Probe | undefined;
  readonly #capacity = new Estimate();
  readonly #available = new Estimate();
  #probes = 0;
  #run: Run | undefined;
  #nextAtMs = 0;

  get capacityBitrate(): number | undefined {
    return this.#capacity.value;
  }

  get availableBitrate(): number | undefined {
    return this.#available.value;
  }

  /** `windowBytes` bounds the next probe, which must not put more in flight than the flow has anyway. */
  onFeedback({ acked }: Feedback, path: PathState, windowBytes: number): void {
    for (const packet of acked) this.#onAcked(packet, path);
    if (path.nowMs >= this.#nextAtMs) this.#startProbe(path, windowBytes);
  }

  #onAcked(packet: AckedPacket, path: PathState): void {
    const run = this.#run;
    if (run && packet.timed && packet.probe === run.first.probe) {
      run.last = packet;
      run.packets++;
      run.bytes += packet.bytes;
      return;
    }
    if (run) this.#measure(run, path);
    this.#run = packet.probe && packet.timed ? { first: packet, last: packet, packets: 1, bytes: 0 } : undefined;
  }

  #measure({ first, last, packets, bytes }: Run, path: PathState): void {
    const sentMs = last.sentAtMs - first.sentAtMs;
    const arrivedMs = last.arrivedAtMs - first.arrivedAtMs;
    if (packets < MIN_RUN_PACKETS || arrivedMs <= 0) return;
    const arrivedBitrate = (8000 * bytes) / arrivedMs;
    const capacity = this.#capacity.value;
    if (first.probe?.bitrate === BACK_TO_BACK_BITRATE) {
      this.#capacity.add(arrivedBitrate);
    } else if (capacity !== undefined && sentMs > 0) {
      const crossBitrate = (capacity * arrivedMs - 8000 * bytes) / sentMs;
      this.#available.add(clamp(capacity - crossBitrate, Math.min(path.minBitrate, capacity), capacity));
    }
  }

  #startProbe(path: PathState, windowBytes: number): void {
    this.#capacity.age();
    this.#available.age();
    const capacity = this.#capacity.value;
    const ownBitrate = (8000 * windowBytes) / path.smoothedRttMs;
    if (capacity === undefined || this.#probes++ % CYCLE === CYCLE - 1) {
      this.probe = { bitrate: BACK_TO_BACK_BITRATE, packets: CAPACITY_PACKETS };
    } else {
      const bitrate = Math.min(OVERSHOOT * Math.max(this.#available.value ?? capacity, ownBitrate), capacity);
      const packets = clamp(Math.floor(windowBytes / path.maxPacketBytes / 2), CAPACITY_PACKETS, STREAM_PACKETS);
      this.probe = { bitrate, packets };
    }
    this.#nextAtMs = path.nowMs + PAUSE_RTTS * path.smoothedRttMs;
  }
}
