import { basename } from 'node:path';
import { type CallLog, diagnose, readLog } from '@paceline/qlog';
import { decodeText, InputError, limits } from '@paceline/sim';
import { readBytes } from '../../input/document.js';
import { checkOutputs, deliver, type OutputOptions } from '../../report/output.js';
import { callViews } from './views.js';

async function readLogFile(path: string, file: string): Promise<CallLog> {
  const text = decodeText(await readBytes(path, file, limits.logFileBytes), file);
  try {
    return readLog(text);
  } catch (error) {
    throw new InputError((error as Error).message, { file });
  }
}

export async function inspectAction(path: string, flags: OutputOptions): Promise<void> {
  checkOutputs(flags, [path]);
  const file = path === '-' ? 'standard input' : path;
  const log = await readLogFile(path, file);
  await deliver(flags, callViews(log.title || basename(file), log, diagnose(log)));
}
