import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { LINK, recordedCall } from '../../../../qlog/src/testing/calls.js';
import { paceline, printed, printedJson, refusal, scratch } from '../../testing/command.js';

const link = { ...LINK, delay: '45ms', changes: [{ at: '6s', bitrate: '400kbps' }] };
const { text, result } = recordedCall({ link, duration: '10s', options: { title: '<b>Café' } });

it('prints a summary and the cause of each spell, and charts them', async () => {
  const file = scratch();
  const output = await printed('inspect', file('call.sqlog', text), '--html', file('call.html'));
  expect(output).toContain('The log runs from 0.0 to 10.0 s, under glide.');
  expect(output).toContain('The link narrowed');
  const page = readFileSync(file('call.html'), 'utf8');
  expect(page.match(/(?<=<figure class="strip" aria-label=")\w+/g)).toEqual([
    'Rate',
    'Delay',
    'Loss',
    'Freezes',
    'Key',
  ]);
  expect(page).not.toContain('<b>Café');
});

it("gives figures that agree with the simulator's", async () => {
  const { summary } = await printedJson('inspect', scratch()('call.sqlog', text));
  expect(summary.deliveredBitrate / result.flows[0].throughputBitrate).toBeCloseTo(1, 0.8);
  expect(summary.keyFrames).toBeGreaterThan(0);
  expect(Math.abs(summary.minRttMs - 93)).toBeLessThan(4);
});

it('reads a log that a crash cut short, within a character and before zeros', async () => {
  const bytes = Buffer.concat([Buffer.from(text.slice(0, text.indexOf('{"time":5') + 4)), Buffer.of(0xc3, 0, 0)]);
  expect(await printed('inspect', scratch()('cut.sqlog', bytes))).toContain('cut short');
});

it('names a file that is no log', async () => {
  expect(await refusal('inspect', scratch()('a.txt', '1\n2\n'))).toContain(
    'a.txt: it does not begin with a qlog header',
  );
});

it("runs a controller on a log's link, for the call's length, and says where that is a guess", async () => {
  const thin = recordedCall({ link: { ...LINK, bitrate: '100Mbps' }, flow: { maxBitrate: '300kbps' }, duration: '3s' });
  const { stdout, stderr } = await paceline('simulate', '--link', scratch()('call.sqlog', thin.text), '--json');
  expect(stderr).toMatch(/call\.sqlog: the call was too thin to show the capacity for 100% of its time.*: 0 to 3 s/);
  expect(JSON.parse(stdout).durationMs).toBe(3000);
});

it("prints a trace's warnings once, whether a flag or a scenario names it", async () => {
  const file = scratch();
  const trace = `${file('a.csv', 'time,DL,UL\n0,900,1\n1,900,1')}#rate=DL,unit=kbps`;
  const scenario = file('a.json', JSON.stringify({ duration: '1s', link: { trace }, flows: [{ tcp: 'cubic' }] }));
  for (const args of [[scenario], ['--link', trace, '--duration', '1s']]) {
    const { stderr, code } = await paceline('simulate', ...args);
    expect([code, stderr.match(/is read as seconds/g).length]).toEqual([0, 1]);
  }
});
