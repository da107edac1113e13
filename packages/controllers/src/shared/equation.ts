/**
 * The time between the packets of a TCP flow at a loss event rate: the denominator of the throughput equation
 * (RFC 5348 §3.1, with an ack for every packet).
 */
export function packetIntervalMs(lossEventRate: number, rttMs: number, timeoutMs = 4 * rttMs): number {
  const p = lossEventRate;
  return rttMs * Math.sqrt((2 * p) / 3) + timeoutMs * 3 * Math.sqrt((3 * p) / 8) * p * (1 + 32 * p * p);
}

/** The equation in packets per RTT (Choi and Handley, eq. 1). */
export const equationWindow = (lossEventRate: number): number => 1 / packetIntervalMs(lossEventRate, 1);

const LEAST_LOSS_EVENT_RATE = 1e-12;

/** The loss event rate at which the equation gives this many packets per RTT, by bisection of its logarithm. */
export function lossEventRateFor(windowPackets: number): number {
  let low = LEAST_LOSS_EVENT_RATE;
  let high = 1;
  while (high > low * (1 + 1e-9)) {
    const middle = Math.sqrt(low * high);
    if (equationWindow(middle) > windowPackets) low = middle;
    else high = middle;
  }
  return high;
}
