import type { ChannelOptions, Repair } from '@paceline/core';
import type { SourceObject } from '../../input/source-spec.js';
import { toBitrate, toBytes } from '../../input/units.js';
import { createBulkSource } from './bulk.js';
import { ChainedSource } from './chained.js';
import { createCall, createLayers, createScreen } from './content.js';
import { audioBitrate, createAudioEncoder, VideoEncoder } from './encoder.js';
import { createIndependentSource } from './independent.js';
import type { Source, SourceContext } from './source.js';

export type { Source, SourceContext };

export function createSource(spec: SourceObject, context: SourceContext): Source {
  switch (spec.type) {
    case 'greedy':
      return createBulkSource(Infinity, context.onTransferred);
    case 'transfer':
      return createBulkSource(Math.ceil(toBytes(spec.size)), context.onTransferred);
    case 'audio':
      return createIndependentSource(spec, createAudioEncoder(spec), context);
    case 'video':
      return createIndependentSource(
        spec,
        new VideoEncoder(spec, context.flow.random(`video ${context.index}`)),
        context,
      );
    case 'call':
      return new ChainedSource(spec, createCall(spec, context), context);
    case 'layers':
      return new ChainedSource(spec, createLayers(spec, context), context);
    case 'screen':
      return new ChainedSource(spec, createScreen(spec, context), context);
  }
}

/** `given` is the flow's. Chained video is repaired unless it says otherwise, as the video sender's is. */
export function repairOf({ type }: SourceObject, given: Repair | undefined): Repair | undefined {
  // A transfer that could lose a piece would never end.
  if (type === 'transfer') return 'reliable';
  return given ?? (type === 'call' || type === 'layers' || type === 'screen' ? 'auto' : undefined);
}

/** How a source shares its session with others: audio first and at its own rate, bulk data last. */
export function channelOptions(spec: SourceObject): ChannelOptions {
  if (spec.type === 'audio') return { priority: 2, minBitrate: audioBitrate(spec), maxBitrate: audioBitrate(spec) };
  if (spec.type === 'greedy' || spec.type === 'transfer') return {};
  // What a video can never use is left to the others.
  const maxBitrate = (typeof spec.demand === 'string' && toBitrate(spec.demand)) || undefined;
  return { priority: 1, weight: spec.weight, maxBitrate };
}
