export interface TransportListener {
  /** The bytes need stay valid only during the call. */
  onDatagram(datagram: Uint8Array): void;
  onWritable(): void;
  onClose(error?: Error): void;
}

/** An unreliable, unordered path to one peer. */
export interface DatagramTransport {
  /** Read before every datagram, so it may change. */
  readonly maxDatagramSize: number;
  /** What the layers below add to each datagram on the wire. 28 (IPv4 and UDP) unless given. */
  readonly overheadBytes?: number;
  /** True while the congestion window of the layer below (QUIC's), and not the path, is known to hold datagrams back. */
  readonly isWindowLimited?: boolean;
  /** A datagram that is overtaken by more than this is stuck below, and is better taken for lost than waited for. */
  readonly maxReorderMs?: number;
  /**
   * False: not taken; wait for `onWritable`. A datagram that is taken is never written to again, so it may be
   * kept. It is a view of a buffer that holds other sessions' datagrams: never send, clone or transfer that buffer.
   */
  send(datagram: Uint8Array): boolean;
  listen(listener: TransportListener): void;
  close(): void;
  /** Called with a new `Session`, before `listen`. The transports of `paceline/node` have `shareParity` here. */
  onSession?(session: object): void;
}
