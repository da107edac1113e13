export { MIN_RECEIVER_HALF_REPORT_INTERVAL_MS as MIN_HALF_REPORT_INTERVAL_MS } from './receiver-half-runner.js';
