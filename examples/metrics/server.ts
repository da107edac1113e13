// The minimal server with metrics, printed every five seconds. An OTLP or Prometheus exporter goes in the same place.
// In a clone, after npm run build:
//   node scripts/node24.mjs --import tsx examples/metrics/server.ts
import { ConsoleMetricExporter, MeterProvider, PeriodicExportingMetricReader } from '@opentelemetry/sdk-metrics';
import { createSession, glide } from 'paceline';
import { listen } from 'paceline/node';
import { sessionMetrics } from './session-metrics.js';

const INTERVAL_MS = 5000;

const reader = new PeriodicExportingMetricReader({
  exporter: new ConsoleMetricExporter(),
  exportIntervalMillis: INTERVAL_MS,
});
const metrics = sessionMetrics(new MeterProvider({ readers: [reader] }).getMeter('video-server'));
setInterval(() => metrics.sample(), INTERVAL_MS);

const server = await listen({
  onConnection(transport): void {
    const session = createSession({ transport, controller: glide(), maxBitrate: 8_000_000 });
    const camera = setInterval(
      () => session.send(new Uint8Array(Math.ceil(session.targetBitrate / 8 / 30))),
      1000 / 30,
    );
    session.on('close', () => clearInterval(camera));
    metrics.watch(session);
  },
});

console.log(`Run examples/minimal/client.ts with: ${server.url} ${server.certificateHash}`);
