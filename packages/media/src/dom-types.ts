// The browser's types where a program has the DOM library, and stand-ins where it has not, as in Node. Public
// declarations use these, so that a server can import the policy or the broadcast.

type Dom<Name extends string> =
  typeof globalThis extends Record<Name, { prototype: infer Instance }> ? Instance : never;

export type DomVideoFrame = typeof globalThis extends { VideoFrame: { prototype: infer Frame } } ? Frame : never;
export type DomAudioData = Dom<'AudioData'>;
export type DomAudioNode = Dom<'AudioNode'>;
export type DomTrack = Dom<'MediaStreamTrack'>;
export type DomCanvas = Dom<'HTMLCanvasElement'> | Dom<'OffscreenCanvas'>;

export type DomEncoderConfig = typeof globalThis extends {
  VideoEncoder: { isConfigSupported(config: infer Config): unknown };
}
  ? Config
  : { codec: string };

export type Acceleration = 'no-preference' | 'prefer-hardware' | 'prefer-software';
