import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import { glide } from 'paceline';
import { expect, test } from 'vitest';
import { sessionMetrics } from '../examples/metrics/session-metrics.js';
import { greedy, pair } from '../packages/core/src/testing/pair.js';

class PullReader extends MetricReader {
  async onForceFlush() {}
  async onShutdown() {}
}

test("the OpenTelemetry example's totals are those of its sessions, closed ones included", async () => {
  const reader = new PullReader();
  const metrics = sessionMetrics(new MeterProvider({ readers: [reader] }).getMeter('test'));
  const calls = [1, 2].map((seed) => pair({ controller: glide(), maxBitrate: 1e6, seed }));
  for (const { a, time } of calls) {
    metrics.watch(a);
    greedy(a);
    time.run(500);
    metrics.sample();
    time.run(500);
  }
  calls[0].a.close();
  metrics.sample();

  const { resourceMetrics } = await reader.collect();
  const exported = (name) =>
    resourceMetrics.scopeMetrics[0].metrics.find((metric) => metric.descriptor.name === name).dataPoints[0];
  expect(exported('paceline.sessions').value).toBe(1);
  expect(exported('paceline.sent')).toMatchObject({
    attributes: { controller: 'glide' },
    value: calls[0].a.stats().bytesSent + calls[1].a.stats().bytesSent,
  });
  expect(exported('paceline.rtt').value.max).toBeCloseTo(40, 0);
});
