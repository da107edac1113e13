// WebCodecs' types where a program has the DOM library, and stand-ins where it has not, as in Node. Public
// declarations use these, so that a server can import the policy or the broadcast.

export type DomVideoFrame = typeof globalThis extends { VideoFrame: { prototype: infer Frame } } ? Frame : never;

export type DomEncoderConfig = typeof globalThis extends {
  VideoEncoder: { isConfigSupported(config: infer Config): unknown };
}
  ? Config
  : { codec: string };

export type Acceleration = 'no-preference' | 'prefer-hardware' | 'prefer-software';
