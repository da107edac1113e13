import { sum } from '@paceline/core';
import { type CallLog, type RebuiltLink, readLog, rebuildLink } from '@paceline/qlog';
import { InputError } from '../error.js';
import type { Trace } from './types.js';

const MOST_NAMED_PERIODS = 5;

/** Times are from the log's first event, as those of the replay are. */
function describeThinPeriods({ fromMs: originMs, toMs: endMs }: CallLog, { thinPeriods }: RebuiltLink): string {
  const seconds = (timeMs: number): number => Math.round((timeMs - originMs) / 100) / 10;
  const share = sum(thinPeriods.map(({ fromMs, toMs }) => toMs - fromMs)) / (endMs - originMs);
  const longest = thinPeriods.toSorted((a, b) => b.toMs - b.fromMs - (a.toMs - a.fromMs)).slice(0, MOST_NAMED_PERIODS);
  const named = thinPeriods
    .filter((period) => longest.includes(period))
    .map(({ fromMs, toMs }) => `${seconds(fromMs)} to ${seconds(toMs)} s`);
  const others = thinPeriods.length > named.length ? `, and ${thinPeriods.length - named.length} shorter` : '';
  return (
    `the call was too thin to show the capacity for ${Math.ceil(100 * share)}% of its time, ` +
    `where it is a guess: ${named.join(', ')}${others}`
  );
}

export function parseLog(text: string): Trace {
  let log: CallLog;
  let link: RebuiltLink;
  try {
    log = readLog(text);
    link = rebuildLink(log);
  } catch (error) {
    throw new InputError((error as Error).message);
  }
  const warnings = [
    log.isCutShort && 'the log is cut short, and is read as far as it goes',
    log.damagedRecords > 0 && `damaged records were skipped: ${log.damagedRecords}`,
    link.thinPeriods.length > 0 && describeThinPeriods(log, link),
    !link.isQueueShown &&
      `the call never filled the queue, so its ${Math.round(link.queueBytes / 1000)} kB are a guess`,
  ];
  return {
    segments: link.segments,
    call: { durationMs: log.toMs - log.fromMs, queueBytes: link.queueBytes },
    warnings: warnings.filter((warning) => typeof warning === 'string'),
  };
}
