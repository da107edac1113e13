// What the writer and the reader agree on: qlog 0.3 as a JSON text sequence (RFC 7464). docs/recording.md lists it.

export const RECORD_SEPARATOR = '\u001e';
/** The newest version that qvis opens. */
export const QLOG_VERSION = '0.3';
/** Of Paceline's own events and fields. Additions leave it as it is, since a reader skips what it does not know. */
export const LOG_VERSION = 1;

export const EVENT = {
  packetSent: 'transport:packet_sent',
  packetReceived: 'transport:packet_received',
  packetLost: 'recovery:packet_lost',
  metrics: 'recovery:metrics_updated',
  connectionState: 'connectivity:connection_state_updated',
  state: 'paceline:state_updated',
  controller: 'paceline:controller_set',
  messageFate: 'paceline:message_fate',
  timerLate: 'paceline:timer_late',
  transportBlocked: 'paceline:transport_blocked',
} as const;

export const MEDIA_PREFIX = 'media:';
export const APPLICATION_PREFIX = 'app:';

/** The notes of `paceline/media` that a diagnosis reads. */
export const MEDIA_EVENT = {
  frameSent: 'media:frame_sent',
  encoderConfigured: 'media:encoder_configured',
  frameShown: 'media:frame_shown',
  freeze: 'media:freeze',
  requestSent: 'media:key_frame_request_sent',
  requestReceived: 'media:key_frame_request_received',
} as const;
