import { expect, it } from 'vitest';
import { simulate } from '../simulate.js';
import { expectNear } from '../testing/run.js';
import { estimateRun } from './estimate.js';
import { ambiguityOf, scenarioWarnings } from './lookalikes.js';
import { parseScenario } from './scenario.js';

const far = (flow, duration = '1h') => ({ duration, link: { bitrate: '10Gbps', delay: '30s' }, flows: [flow] });

it.each([
  { constant: '10Gbps' },
  { constant: '20Mbps', packetBytes: 64 },
  { tcp: 'cubic' },
  { controller: 'reno', count: 20 },
])('refuses %j on 10 Gbit/s with a delay of 30 s before it runs', (flow) => {
  expect(() => parseScenario(far(flow))).toThrow('link: over 1.5 GB would be in flight at once; lower the bitrate');
});

it.each([
  [{ constant: '1Mbps' }, '1h'],
  [{ tcp: 'cubic', maxWindowPackets: 1000 }, '1h'],
  [{ tcp: 'cubic' }, '5min'],
  [{ controller: 'reno' }, '1h'],
])('takes %j for %s, which cannot fill that link', (flow, duration) => {
  expect(parseScenario(far(flow, duration)).flows).toEqual([flow]);
});

it('ends a run whose queue grows past the limit', () => {
  const link = { bitrate: '1Mbps', queue: { bytes: '1GB' } };
  const flows = [{ constant: '512Mbps', packetBytes: 64 }];
  expect(() => simulate({ duration: '1min', link, flows })).toThrow(/link: over 1.5 GB are in flight at 1\.0\d+ s/);
});

it('estimates the packets of a run', () => {
  const flows = [{ tcp: 'cubic', count: 2 }, { constant: '1Mbps' }];
  const scenario = { duration: '20s', link: { bitrate: '5Mbps', delay: '10ms', queue: { time: '50ms' } }, flows };
  const sent = simulate(scenario).flows.reduce((total, flow) => total + flow.packetsSent, 0);
  expectNear(estimateRun(scenario).packets, sent, 0.2);
  expect(estimateRun({ ...scenario, duration: '48h', link: { bitrate: '10Gbps' } }).cpuSeconds).toBeGreaterThan(86_400);
});

it('is heard from long before 1% of a long run is done, and can be ended from there', () => {
  const shares = [];
  const onHeartbeat = (share) => {
    if (shares.push(share) === 3) throw new Error('enough');
  };
  const scenario = { duration: '48h', link: { bitrate: '1Gbps' }, flows: [{ constant: '1Gbps' }] };
  expect(() => simulate(scenario, { onHeartbeat })).toThrow('enough');
  expect(shares[0] > 0 && shares[0] < shares[2] && shares[2] < 1e-5).toBe(true);
});

it('doubts a name that reads as a bitrate, and no other bitrate', () => {
  expect(ambiguityOf('4g')).toBe('"4g" may mean a mobile or Wi-Fi network; give the link lte or wifi, or write 4Gbps');
  const names = ['3G', ' 5 G', '3.5g', '2.4G', '802.11g', '802.11b', '11b', '4K'];
  expect([...names, '4Gbps', '4Gb', '1G', '10G', '4M', '56k', 'lte'].filter(ambiguityOf)).toEqual(names);
  const scenario = parseScenario({ duration: '1s', name: '5G', link: { bitrate: '4G' }, flows: [{ constant: '1M' }] });
  expect(scenarioWarnings(scenario)).toEqual([expect.stringMatching(/^bitrate is read as 4Gbps, but "4G" may mean/)]);
});
