import type { AckedPacket, CongestionController, ControllerContext, Feedback, PathState, Probe } from 'paceline';

/** Undefined if too few packets arrived to tell. */
function arrivalBitrate([first, ...rest]: readonly AckedPacket[]): number | undefined {
  const spanMs = (rest.at(-1)?.arrivedAtMs ?? 0) - (first?.arrivedAtMs ?? 0);
  const bytes = rest.reduce((total, packet) => total + packet.bytes, 0);
  return rest.length >= 4 && spanMs > 0 ? (8000 * bytes) / spanMs : undefined;
}

/** Once a second, sends ten packets at twice its rate, and then takes 80% of the rate at which they arrived. */
class Gauge implements CongestionController {
  pacingBitrate: number;
  windowBytes: number;
  timerAtMs: number;
  probe: Probe | undefined;
  #arrivals: AckedPacket[] = [];

  constructor({ startBitrate, path }: ControllerContext) {
    this.pacingBitrate = startBitrate;
    this.windowBytes = 10 * path.maxPacketBytes;
    this.timerAtMs = path.nowMs;
  }

  get targetBitrate(): number {
    return this.pacingBitrate;
  }

  onFeedback({ acked }: Feedback): void {
    this.#arrivals.push(...acked.filter((packet) => packet.probe === this.probe && packet.timed));
  }

  onTimer(path: PathState): void {
    if (this.probe) {
      const bitrate = 0.8 * (arrivalBitrate(this.#arrivals) ?? this.pacingBitrate / 2);
      this.pacingBitrate = Math.min(Math.max(bitrate, path.minBitrate), path.maxBitrate);
      this.windowBytes = (this.pacingBitrate / 8000) * 2 * path.minRttMs + 2 * path.maxPacketBytes;
    }
    this.probe = { bitrate: 2 * this.pacingBitrate, packets: 10, pad: true };
    this.timerAtMs = path.nowMs + 1000;
    this.#arrivals = [];
  }
}

export default { name: 'gauge', create: (context: ControllerContext): Gauge => new Gauge(context) };
