import { simulate } from '@paceline/sim';
import { record } from '../index.js';

export const LINK = { bitrate: '2Mbps', delay: '20ms' };

/** Simulates a call, and gives its result and the text of one end's log. */
export function recordedCall({
  link = LINK,
  flow,
  rivals = [],
  duration = '20s',
  end = 'sender',
  options,
  ...rest
} = {}) {
  const recordings = [];
  const flows = [{ controller: 'glide', source: 'call', ...flow }, ...rivals];
  const result = simulate(
    { duration, link, flows, ...rest },
    {
      onSession(session, place) {
        if (place.flow === 0 && place.end === end) recordings.push(record(session, options));
      },
    },
  );
  return { result, text: recordings[0].text() };
}
