// A decoder's configuration as a key frame carries it: JSON, and the binary `description` beside it.

export const MAX_CONFIG_BYTES = 1024;

const isSize = (value: unknown): boolean => Number.isInteger(value) && (value as number) > 0;
const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

/** What describes the stream. How to decode it (in hardware, say) is not the sender's to choose. */
const FIELDS: Readonly<Record<string, (value: unknown) => boolean>> = {
  codec: (value: unknown): boolean => typeof value === 'string',
  codedWidth: isSize,
  codedHeight: isSize,
  displayAspectWidth: isSize,
  displayAspectHeight: isSize,
  colorSpace: isRecord,
  rotation: Number.isFinite,
  flip: (value: unknown): boolean => typeof value === 'boolean',
};

const knownFields = (config: object): [string, unknown][] =>
  Object.entries(config).filter(([name, value]) => Object.hasOwn(FIELDS, name) && value !== undefined);

export function writeConfig(config: VideoDecoderConfig): { json: Uint8Array; description: Uint8Array } {
  const { description = new Uint8Array(0) } = config;
  return {
    json: new TextEncoder().encode(JSON.stringify(Object.fromEntries(knownFields(config)))),
    description: ArrayBuffer.isView(description)
      ? new Uint8Array(description.buffer, description.byteOffset, description.byteLength)
      : new Uint8Array(description),
  };
}

/** Undefined if it is malformed. */
export function readConfig(json: Uint8Array, description: Uint8Array): VideoDecoderConfig | undefined {
  const parsed = json.length <= MAX_CONFIG_BYTES ? parseJson(json) : undefined;
  if (!isRecord(parsed) || !parsed.codec || !parsed.codedWidth || !parsed.codedHeight) return undefined;
  const fields = knownFields(parsed);
  if (!fields.every(([name, value]) => FIELDS[name]?.(value))) return undefined;
  const config: VideoDecoderConfig = { ...Object.fromEntries(fields), codec: parsed.codec as string };
  return description.length > 0 ? { ...config, description } : config;
}

function parseJson(json: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(json));
  } catch {
    return undefined;
  }
}
