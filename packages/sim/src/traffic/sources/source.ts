import type { Channel, Session } from '@paceline/core';
import type { FrameMeter } from '../../figures/frames.js';
import type { VideoProbe } from '../../figures/video.js';
import type { Flow } from '../flow.js';
import type { Host } from '../host.js';

/** An application at both ends of one channel. */
export interface Source {
  start(channel: Channel, session: Session): void;
  stop?(): void;
  onMessage?(data: Uint8Array): void;
}

export interface SourceContext {
  readonly flow: Flow;
  /** The sender's. */
  readonly host: Host;
  /** Its place in the flow's list of sources. */
  readonly index: number;
  frames(type: 'audio' | 'video'): FrameMeter;
  probeVideo(intervalMs: number): VideoProbe;
  onTransferred(): void;
}
