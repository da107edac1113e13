export { fromWebTransport, type WebTransportLike } from './adapter.js';
export { type Connection, type ConnectOptions, connect } from './connect.js';
