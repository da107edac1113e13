import { gcc, imtcp, imtcpGroup, nada, scream, tear } from 'paceline';
import { checkController } from 'paceline/sim';
import { expect, test } from 'vitest';
import echo from '../examples/own-controller/echo.js';
import gauge from '../examples/own-controller/gauge.js';
import peak from '../examples/own-controller/peak.js';

test.each([
  ['gcc', gcc()],
  ['scream', scream()],
  ['nada', nada()],
  ['tear', tear()],
  ['tear on delay', tear({ signal: 'delay' })],
  ['the example echo', echo],
  ['the example gauge', gauge],
  ['the example peak', peak],
])('%s passes the kit', (_, factory) => {
  const { failures, unfair } = checkController(factory);
  expect({ failures, unfair }).toEqual({ failures: [], unfair: undefined });
});

test.each([
  ['with k_min', imtcp({ requiredBitrate: 1e6 })],
  ['without k_min', imtcp({ requiredBitrate: 5e5, exceedRequired: false })],
  ['as a group', imtcpGroup({ requiredBitrate: 1e6 })],
])('imtcp %s passes the kit, and is reported as unfair', (_, factory) => {
  expect(checkController(factory)).toMatchObject({ failures: [], unfair: expect.stringContaining('other flows') });
});
