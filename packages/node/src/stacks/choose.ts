import { checkChoice } from '@paceline/core';
import { loadFailsComponents, loadHttp2 } from './fails-components.js';
import { loadRwebtransport } from './rwebtransport.js';
import { STACK_NAMES, type Stack, type StackName } from './stack.js';

type Loaders = Record<StackName, () => Promise<Stack>>;

const PACKAGES: Record<StackName, string> = {
  'fails-components': '@fails-components/webtransport with its HTTP/3 addon',
  rwebtransport: 'rwebtransport',
  http2: '@fails-components/webtransport',
};

function explain(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return code?.endsWith('MODULE_NOT_FOUND') ? 'not installed' : (message.split('\n')[0] as string);
}

/** Gives the stack that is asked for, or else the first that loads. Each is tried once, and the warning given once. */
export function stackChooser(loaders: Loaders, warn: (text: string) => void): (name?: StackName) => Promise<Stack> {
  const loading: Partial<Record<StackName, Promise<Stack>>> = {};
  let warned = false;

  return async (wanted?: StackName): Promise<Stack> => {
    const failures: string[] = [];
    for (const name of wanted === undefined ? STACK_NAMES : [checkChoice('stack', wanted, STACK_NAMES)]) {
      loading[name] ??= loaders[name]();
      const stack = await loading[name].catch((error) => void failures.push(`${PACKAGES[name]}: ${explain(error)}`));
      if (!stack) continue;
      if (name === 'http2' && !wanted && !warned) {
        warned = true;
        warn(
          'Paceline is using WebTransport over HTTP/2, where TCP hides loss and queues without bound, and which ' +
            `Chromium does not speak. No HTTP/3 stack loads (${failures.join('; ')}).`,
        );
      }
      return stack;
    }
    throw new Error(
      `No WebTransport stack loads (${failures.join('; ')}). Install rwebtransport on Node 24 or 26, ` +
        'or @fails-components/webtransport and @fails-components/webtransport-transport-http3-quiche.',
    );
  };
}

export const chooseStack = /* @__PURE__ */ stackChooser(
  { 'fails-components': loadFailsComponents, rwebtransport: loadRwebtransport, http2: loadHttp2 },
  (text) => process.emitWarning(text, { code: 'PACELINE_HTTP2' }),
);
