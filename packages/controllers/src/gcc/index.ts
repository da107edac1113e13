import { type ControllerFactory, checkKeys } from '@paceline/core';
import { Gcc } from './controller.js';

/**
 * Google Congestion Control, as libwebrtc runs it at the sender. Sections in this folder are those of Holmer et al.,
 * draft-ietf-rmcat-gcc-02. A part that names none is one of libwebrtc's later additions.
 */
export function gcc(options: Record<string, never> = {}): ControllerFactory {
  checkKeys('gcc', options, []);
  return { name: 'gcc', create: (context) => new Gcc(context) };
}
