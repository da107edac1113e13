import { limits, simulate } from '@paceline/sim';
import { expect, test } from 'vitest';
import { paceline, printedJson, refusal, SHORT, scratch } from '../testing/command.js';

const JSON_TEXT = JSON.stringify(SHORT, null, 2);
const YAML_TEXT = `duration: 2s
link:
  bitrate: 1Mbps
  delay: 20ms
  loss: 1%
flows:
  - controller: reno
  - tcp: sack
`;
const utf16 = (text) => Buffer.from(text, 'utf16le');
const expected = JSON.parse(JSON.stringify(simulate(SHORT)));

const SAVED_AS = {
  'as it is': (text) => text,
  'with a BOM': (text) => `\uFEFF${text}`,
  'in UTF-16': (text) => utf16(`\uFEFF${text}`),
  'in big-endian UTF-16 without a BOM': (text) => utf16(text).swap16(),
  'with CRLF, blank lines and padding': (text) =>
    `\n${text}`.replaceAll('\n', '  \r\n\r\n').replace(/"?reno"?/, '" reno "'),
  'with no-break spaces': (text) => text.replaceAll(' ', '\u00a0'),
  'with other spellings of units': (text) => text.replace('1Mbps', '1000 kbit/s').replace('20ms', '0.02 sec'),
  'with a comment': (text) => `${text === JSON_TEXT ? '//' : '#'} it's a "test": {\n${text}`,
};

test.each(Object.keys(SAVED_AS))('JSON and YAML read the same %s', async (way) => {
  const file = scratch();
  for (const text of [JSON_TEXT, YAML_TEXT]) {
    expect(await printedJson('simulate', file('scenario', SAVED_AS[way](text)))).toEqual(expected);
  }
});

test.each([
  [YAML_TEXT.replace('20ms', '20'), /s\.txt:4: link\.delay: .*no unit; write "20ms"/],
  [JSON_TEXT.replace('"20ms"', '20'), /s\.txt:5: link\.delay: .*no unit; write "20ms"/],
  [YAML_TEXT.replace('delay', 'dealy'), /s\.txt:4: link\.dealy: unknown key; did you mean "delay"\?/],
  [YAML_TEXT.replace('reno', 'remo'), /s\.txt:7: flows\[0\]\.controller: .*did you mean "reno"\?/],
  [YAML_TEXT.replace('loss: 1%', 'delay: 1s'), /s\.txt:5: delay: the key is given twice/],
  [JSON_TEXT.replace('"loss"', '"delay"'), /s\.txt:6: delay: the key is given twice/],
  [JSON_TEXT.replace('"20ms",', '"20ms"'), /s\.txt:6: .*check the commas/],
  [YAML_TEXT.replace('  delay', '\tdelay'), /s\.txt:4: .*use spaces/],
  [YAML_TEXT.replace('2s', '100d'), /s\.txt:1: duration: .*out of range/],
  [`${YAML_TEXT}    count: 1000000`, /s\.txt:9: flows\[1\]\.count: .*too large/],
  [`\`\`\`yaml\n${YAML_TEXT}\`\`\``, /s\.txt: .*Markdown fence/],
  [Buffer.from(`name: café\n${YAML_TEXT}`, 'latin1'), /s\.txt.*save it as UTF-8/],
  ['['.repeat(260_000) + ']'.repeat(260_000), /s\.txt:1: it is nested more than \d+ levels deep/],
  ['{"a":\n'.repeat(100_000), /s\.txt:\d+: it is nested more than/],
  [`name: ${'['.repeat(520_000)}`, /s\.txt:1: it is nested more than/],
  [`name: [${','.repeat(500_000)}]`, /s\.txt: it has over 400000 words and signs/],
  ['- '.repeat(260_000), /s\.txt:1: it is nested more than/],
  [' \n', /s\.txt: the file is empty/],
  ['1\n2\n', /s\.txt: this is a trace, not a scenario; put --link before it/],
  ['time_s,rate_kbps\n0,500\n1,900\n', /s\.txt: this is a trace/],
  [Array.from({ length: 100_000 }, (_, second) => `${second} 2.500\n`).join(''), /s\.txt: this is a trace/],
  [' '.repeat(limits.scenarioFileBytes + 1), /s\.txt: the file is over 1 MiB/],
])('a faulty scenario gets the file, the place and the fix (%#)', async (text, message) => {
  expect(await refusal('simulate', scratch()('s.txt', text))).toMatch(message);
});

test.each([
  ['1\n5\n3\n', /link\.up:3: 3 follows 5/],
  ['\r\n', /link\.up: the trace is empty/],
])('a faulty trace is named, and not the scenario that uses it (%#)', async (text, message) => {
  const file = scratch();
  file('link.up', text);
  const scenario = file('s.yaml', YAML_TEXT.replace('bitrate: 1Mbps', 'trace: link.up'));
  expect(await refusal('simulate', scenario)).toMatch(message);
});

test.each([
  ['simulate --link 4g', /--link: "4g" .* lte .* 4Gbps/],
  ['compare --link 3G', /lte .* 3Gbps/],
  ['link 4433 --link 2.5G', /lte .* 2\.5Gbps/],
  ['simulate --link lte -l wifi', /--link is given twice, as "lte" and as "wifi"; keep one, or use "paceline compare"/],
  ['compare --loss 1% --loss=2%', /--loss is given twice/],
  ['link 4433 --sender client --sender server', /--sender is given twice/],
  ['model --rate 1Mbps --bitrate 2Mbps', /--rate is given twice/],
  ['check reno --html a.html --html b.html', /--html is given twice/],
  ['model --rtt 50ms --loss 1% --rate 4G', /"4G" may not mean a rate/],
  ['list --json --csv', /cannot be used with/],
  ['simulate --source film', /choices are video, .*greedy/],
  ['simulate missing.json', /missing\.json: no such file/],
  ['simulate rfc8867-51', /did you mean "rfc8867-5\.1"\?/],
  ['simulate LTE', /"LTE" is a link, not a scenario; give it with --link/],
  ['compare --scenario wifi', /"wifi" is a link/],
  ['simulate glide', /"glide" is a controller, not a scenario; .*--controller glide/],
  ['simulate --link 10', /--link: "10" has no unit/],
  ['simulate --link ltr', /did you mean "lte"\?/],
  ['simulate --link lte --loss 1', /--loss: 1 is ambiguous; write 1% or 0\.01/],
  ['simulate --link lte --duration 60', /--duration: .*no unit/],
  ['simulate rfc8867-6.3 --delay 5ms', /--delay: the scenario has several links/],
  ['simulate -c tear:signal=smoke', /signal must be one of/],
  ['simulate -c tear:delay', /"delay" is not an option; write key=value/],
  ['compare tfwc lte', /"lte" is not a controller; put --link before it/],
  ['compare --shard 3/2', /i from 1 to n/],
  ['compare --seeds 5000', /up to 1000 seeds/],
  ['link http://localhost', /Give a port/],
  ['reproduce nothing', /no reproduction is called "nothing"/],
  ['simulat', /Did you mean simulate\?/],
])('paceline %s is refused', async (line, message) => {
  expect(await refusal(...line.split(' '))).toMatch(message);
});

test.each([
  ['simulate --loss 1%', 'simulate --loss 1% --link wired'],
  ['simulate --source Audio --link WiFi', 'simulate --source audio --link wifi'],
  ['simulate RFC8867-5.1', 'simulate rfc8867-5.1'],
  ['simulate --link lte --link lte', 'simulate --link lte'],
])('paceline %s is read as %s', async (typed, meant) => {
  const resultOf = (line) => printedJson(...line.split(' '), '--duration', '1s', '--warmup', '0s');
  expect(await resultOf(typed)).toEqual(await resultOf(meant));
});

test.each([
  ['simulate --duration 1s --loss 0.5', 'Reading --loss 0.5 as 50%, and not as 0.5%.\n'],
  ['model --rtt 50ms --rate 1Mbps --loss 0.07', 'Reading --loss 0.07 as 7%, and not as 0.07%.\n'],
  ['simulate --duration 1s --queue 100', 'Reading --queue 100 as packets, and not as 100ms.\n'],
  ['simulate --duration 1s --loss 0.5% --queue 100ms', ''],
])('paceline %s says how it read any bare number', async (line, stderr) => {
  expect(await paceline(...line.split(' '))).toMatchObject({ code: 0, stderr });
});
