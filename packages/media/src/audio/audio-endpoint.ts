import { type EndpointOptions, readEndpointOptions } from '../endpoint.js';

export interface AudioEndpointOptions extends EndpointOptions {
  /** The same at both ends, and used for nothing else. It carries sound both ways. 2 unless given. */
  channelId?: number;
}

export const readAudioEndpoint = (options: AudioEndpointOptions, codecClass: string): Required<EndpointOptions> =>
  readEndpointOptions({ ...options, channelId: options.channelId ?? 2 }, codecClass);
