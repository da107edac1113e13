const loads: WeakMap<BaseAudioContext, Map<string, Promise<void>>> = /* @__PURE__ */ new WeakMap();

/**
 * Makes a node of the processor whose class is `source`. That is text, so that users have no file to serve, and no bundler
 * rewrites it to call helpers that a worklet has not.
 */
export async function createWorkletNode(
  context: BaseAudioContext,
  name: string,
  source: string,
  options: AudioWorkletNodeOptions,
): Promise<AudioWorkletNode> {
  const byName = loads.get(context) ?? new Map<string, Promise<void>>();
  loads.set(context, byName);
  if (!byName.has(name)) byName.set(name, load(context, `registerProcessor('${name}', ${source});`));
  await byName.get(name);
  return new AudioWorkletNode(context, name, options);
}

async function load(context: BaseAudioContext, script: string): Promise<void> {
  const url = URL.createObjectURL(new Blob([script], { type: 'text/javascript' }));
  try {
    await context.audioWorklet.addModule(url);
  } catch (cause) {
    throw new Error('the audio worklet did not load; a Content-Security-Policy needs blob: in script-src', { cause });
  } finally {
    URL.revokeObjectURL(url);
  }
}

const GESTURES: readonly string[] = ['click', 'keydown'];

/** A browser may hold sound back until the user has touched the page. Such a context starts at the next touch. */
export function openContext(options?: AudioContextOptions): { context: AudioContext; close(): void } {
  const context = new AudioContext(options);
  const resume = (): void => void context.resume().catch(() => {});
  for (const gesture of GESTURES) addEventListener(gesture, resume, true);
  return {
    context,
    close(): void {
      for (const gesture of GESTURES) removeEventListener(gesture, resume, true);
      // It may be closed already.
      context.close().catch(() => {});
    },
  };
}
