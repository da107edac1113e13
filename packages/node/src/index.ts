export {
  type Certificate,
  type CertificateOptions,
  createCertificate,
  type DevelopmentCertificate,
} from './certificate.js';
export { type ConnectOptions, connect } from './connect.js';
export type { Connection } from './connection.js';
export { type Emulator, type EmulatorOptions, type EmulatorStats, emulateLink } from './emulator.js';
export { type ListenOptions, listen, type Server } from './listen.js';
export type { ConnectionRequest, StackName } from './stacks/stack.js';
export { type ConnectUdpOptions, connectUdp, type ListenUdpOptions, listenUdp, type UdpServer } from './udp.js';
