import type { FlowResult, LinkResult, SimulationResult } from '@paceline/sim';
import type { Figures } from '../report/figures.js';

export function flowFigures({ throughputBitrate, lossRate, queueDelayMs, sendCov, ...flow }: FlowResult): Figures {
  const frames = flow.frames ?? flow.audioFrames;
  const frameDelayMs = frames?.delivered ? frames.delayMs : undefined;
  return {
    throughputBitrate,
    lossRate,
    queueDelayP50Ms: queueDelayMs.p50,
    queueDelayP95Ms: queueDelayMs.p95,
    frameDelayP50Ms: frameDelayMs?.p50,
    frameDelayP95Ms: frameDelayMs?.p95,
    onTimeShare: frames?.onTimeShare,
    sendCov,
  };
}

/** What the viewer gets. Nothing for a flow without video, but for its padding if it sent any. */
export function videoFigures({ video, frames, audioFrames, paddingBitrate }: FlowResult): Figures {
  if (!video) return paddingBitrate ? { paddingBitrate } : {};
  return {
    onTimeBitrate: frames?.onTimeBitrate,
    frozenShare: video.frozenShare,
    screenDelayP50Ms: video.screenDelayMs?.p50,
    screenDelayP95Ms: video.screenDelayMs?.p95,
    keyFrames: video.keyFrames,
    keyFrameDelayMs: video.keyFrameDelayMs?.mean,
    encoderCov: video.encoderCov,
    paddingBitrate,
    audioOnTimeShare: audioFrames?.onTimeShare,
  };
}

export function linkFigures(link: LinkResult): Figures {
  const { capacityBitrate, throughputBitrate, utilization, lossRate, queueDelayMs } = link;
  const delays = { queueDelayP50Ms: queueDelayMs.p50, queueDelayP95Ms: queueDelayMs.p95 };
  return { capacityBitrate, throughputBitrate, utilization, lossRate, ...delays };
}

/** A flow on its own is trivially fair. */
export function sharingFigures({ flows, jainIndex, tcpShare, convergenceMs }: SimulationResult): Figures {
  const sharers = flows.filter(
    ({ kind, direction }) => direction === 'forward' && (kind === 'session' || kind === 'tcp'),
  );
  return sharers.length > 1 ? { jainIndex, tcpShare, convergenceMs } : {};
}
