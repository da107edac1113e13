import type { ControllerFactory } from '@paceline/core';
import { tearReceiver } from './half.js';
import { TearSender } from './sender.js';
import { encodeSettings, resolveOptions, type TearOptions } from './settings.js';

export { type TearOptions, tearReceiver };

/**
 * TCP Emulation At Receivers (Jayaram, "Performance Evaluation of TEAR over the Internet and Wireless Networks").
 * The receiver works out the window that TCP would have, and the sender paces at a long average of it.
 */
export function tear(options: TearOptions = {}): ControllerFactory {
  return {
    name: 'tear',
    create: (context) => new TearSender(context),
    receiver: { half: tearReceiver, settings: encodeSettings(resolveOptions(options)) },
  };
}
