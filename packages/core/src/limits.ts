// What a session holds at most, whatever its user or its peer does. docs/limits.md explains each.

export const MAX_MESSAGE_BYTES: number = 4 << 20;
export const MAX_CHANNELS = 64;
export const MIN_DATAGRAM_BYTES = 128;
export const MAX_DATAGRAM_BYTES = 16_384;

export const MAX_QUEUED_MESSAGES = 65_536;
export const MAX_TRACKED_PACKETS = 65_536;
/** Packets that reports have passed over in silence. Sending waits at this many, until the peer has caught up. */
export const MAX_OVERLOOKED_PACKETS = 4096;
/**
 * Reliable messages from the oldest unacknowledged one on: what the peer may have to hold back for order. A piece
 * costs the peer up to 3.25 times its size (129 bytes, in a buffer of 256, with 160 of upkeep), and a message up to
 * 608 bytes more. So 4.75 MiB fits in `MAX_REASSEMBLY_BYTES`, however small the datagrams are or become.
 */
export const RELIABLE_WINDOW_BYTES: number = 19 << 18;
export const RELIABLE_MESSAGE_UPKEEP_BYTES = 192;
export const RELIABLE_WINDOW_MESSAGES = 4096;
/** An unreliable message is repaired for this long after it was sent, so the peer can let go of its pieces. */
export const REPAIR_HORIZON_MS = 2000;

export const MAX_REASSEMBLY_BYTES: number = 16 << 20;
export const MAX_PARTIAL_MESSAGES = 1024;
/**
 * Byte multiplications that decoding parity may take. Each piece rebuilt takes its length times the pieces of its
 * block, so a stream with loss p in blocks of 64 takes 64p for each byte received.
 */
export const DECODING_STEPS_PER_BYTE = 4;
export const DECODING_STEPS_PER_MS = 40_000;
export const MAX_SAVED_DECODING_STEPS = 16e6;
export const MAX_ARRIVAL_RANGES = 4096;
/** Feedback bytes per byte received: QUIC's figure against amplification (RFC 9000 §8). */
export const MAX_AMPLIFICATION = 3;
