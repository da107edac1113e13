// What a session holds at most, whatever its user or its peer does. docs/limits.md explains each.

export const MAX_MESSAGE_BYTES: number = 4 << 20;
export const MAX_CHANNELS = 64;
export const MIN_DATAGRAM_BYTES = 128;
export const MAX_DATAGRAM_BYTES = 16_384;

export const MAX_QUEUED_MESSAGES = 65_536;
export const MAX_TRACKED_PACKETS = 65_536;
/** Packets that reports have passed over in silence. Each report goes through them, so sending waits at this many. */
export const MAX_OVERLOOKED_PACKETS = 4096;
/** Reliable messages from the oldest unacknowledged one on: what the peer may have to hold back for order. */
export const RELIABLE_WINDOW_BYTES: number = 5 << 20;
export const RELIABLE_WINDOW_MESSAGES = 4096;
/** An unreliable message is repaired for this long after it was sent, so the peer can let go of its pieces. */
export const REPAIR_HORIZON_MS = 2000;

export const MAX_REASSEMBLY_BYTES: number = 16 << 20;
export const MAX_PARTIAL_MESSAGES = 1024;
export const MAX_ARRIVAL_RANGES = 4096;
/** Feedback bytes per byte received: QUIC's figure against amplification (RFC 9000 §8). */
export const MAX_AMPLIFICATION = 3;
