import { type CongestionController, type ControllerFactory, DeliveryRate, QueueDelay, WindowedMax } from 'paceline';

/** Sends a little faster than the path has lately delivered, and slower while there is a queue or a loss. */
const peak: ControllerFactory = {
  name: 'peak',
  create({ startBitrate, path }): CongestionController {
    const delivery = new DeliveryRate();
    const peakBitrate = new WindowedMax(1000);
    const queue = new QueueDelay();
    let bitrate = startBitrate;
    let lostAtMs = -Infinity;
    return {
      get pacingBitrate(): number {
        return bitrate;
      },
      get targetBitrate(): number {
        return bitrate;
      },
      get windowBytes(): number {
        return (bitrate / 8000) * (path.minRttMs + 100) + 2 * path.maxPacketBytes;
      },
      onFeedback({ acked, lost }): void {
        for (const packet of acked) queue.add(packet, path);
        if (lost.length > 0) lostAtMs = path.nowMs;
        delivery.update(acked, 200);
        peakBitrate.add(delivery.bitrate, path.nowMs);
        const isCongested = queue.latestMs > 20 || path.nowMs - lostAtMs < 500;
        if (peakBitrate.value > 0) bitrate = Math.max((isCongested ? 0.8 : 1.2) * peakBitrate.value, path.minBitrate);
      },
    };
  },
};

export default peak;
