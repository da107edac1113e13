import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { simulate } from '@paceline/sim';
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { modelCommand } from './command.js';

const folder = mkdtempSync(join(tmpdir(), 'paceline-model-'));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name, value) {
  const file = join(folder, name);
  writeFileSync(file, JSON.stringify(value, null, 2));
  return file;
}

async function model(...args) {
  const printed = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => void vi.restoreAllMocks());
  printed.mockClear();
  await modelCommand().exitOverride().parseAsync(args, { from: 'user' });
  return printed.mock.calls.map(([text]) => text).join('');
}

describe('paceline model, given a path', () => {
  const path = ['--rtt', '80ms', '--rate', '10Mbps', '--loss', '1%'];

  it('prints the rate, its variation, the threshold and the code', async () => {
    const text = await model(...path, '--burst', '2');
    expect(text).toMatch(/TCP-friendly rate +2\.\d\d Mbit\/s/);
    expect(text).toMatch(/Standard deviation +0\.8\d\d Mbit\/s/);
    expect(text).toMatch(/Safe slow-start threshold +166 packets/);
    expect(text).toMatch(/Best FEC +6 repair packets per 20/);
  });

  it.each(['50', '50 packets', '60kB', '48ms'])('reads a queue of %s', async (queue) => {
    expect(JSON.parse(await model(...path, '--queue', queue, '--json')).path.queuePackets).toBe(50);
  });

  it('draws its curves', async () => {
    const page = join(folder, 'path.html');
    await model(...path, '--html', page);
    const html = readFileSync(page, 'utf8');
    for (const title of ['rate against loss', 'How the rate varies', 'slow start overflows', 'Rate against FEC']) {
      expect(html.includes(title), title).toBe(true);
    }
  });

  it.each([
    [['--rtt', '80ms'], /missing: --rate, --loss/],
    [[...path, '--rtt', '80'], /--rtt: "80" has no unit/],
    [[...path, '--loss', '1'], /--loss: "1" will not do; .* such as 1%/],
    [[...path, '--loss', '75%', '--burst', '2'], /--burst: "2" will not do; give from 3 /],
    [[...path, '--queue', 'long'], /--queue: /],
    [[...path, '--flow', '1'], /name the file too/],
    [[...path, 'result.json'], /not both/],
  ])('refuses %j', async (args, message) => {
    await expect(model(...args)).rejects.toThrow(message);
  });
});

describe("paceline model, given a run's result", () => {
  const scenario = {
    duration: '120s',
    warmup: '20s',
    link: { bitrate: '3Mbps', delay: '40ms', queue: { packets: 25 }, loss: 0.005 },
    flows: [
      { tcp: 'sack', name: 'near' },
      { tcp: 'sack', name: 'far', rtt: '160ms' },
    ],
  };
  const result = simulate(scenario);
  const file = save('result.json', result);

  it('predicts each TCP within 15%, from its own loss events', async () => {
    const { flows } = JSON.parse(await model(file, '--json'));
    expect(flows.map((flow) => flow.name)).toEqual(['near', 'far']);
    for (const { rate, measured } of flows) {
      expect(Math.abs(measured.throughputBitrate / rate.meanBitrate - 1)).toBeLessThan(0.15);
    }
  });

  it.each(['far', '2'])('picks the flow %s', async (flow) => {
    expect((await model(file, '--flow', flow, '--csv')).trim().split('\n').slice(1)).toEqual([
      expect.stringMatching(/^far,/),
    ]);
  });

  it("offers no FEC against the queue's own drops", async () => {
    const congested = simulate({ ...scenario, duration: '40s', link: { ...scenario.link, loss: 0 } });
    const [flow] = JSON.parse(await model(save('congested.json', congested), '--json')).flows;
    expect(flow.measured.lossEvents).toBeGreaterThan(0);
    expect(flow.fec.repairPackets).toBe(0);
  });

  it.each([
    [[file, '--flow', 'fra'], /no flow is called "fra"/],
    [[save('scenario.json', scenario)], /this is a scenario, not its result/],
    [[save('broken.json', { ...result, link: { ...result.link, lossRate: 2 } })], /broken\.json.*link\.lossRate/],
    [[file, '-o', file], /would be overwritten/],
  ])('refuses bad input, case %#', async (args, message) => {
    await expect(model(...args)).rejects.toThrow(message);
  });
});
