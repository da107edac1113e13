export type { NoteData } from '@paceline/core';
export { type LinkSegment, type Period, type RebuiltLink, rebuildLink } from './link/rebuild.js';
export type { CallLog, LoggedEvent, LoggedMessage, LoggedPacket } from './read/call-log.js';
export { isLog, readLog } from './read/read-log.js';
export { type Recording, type RecordOptions, record } from './write/record.js';
