export { fromWebTransport, type WebTransportLike } from './adapter.js';
