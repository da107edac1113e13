export type { NoteData } from '@paceline/core';
export type { Cause } from './diagnose/causes.js';
export { type Diagnosis, diagnose, type Spell } from './diagnose/diagnose.js';
export type { Symptom } from './diagnose/symptoms.js';
export type { Moment } from './diagnose/timeline.js';
export { type LinkSegment, type RebuiltLink, rebuildLink } from './link/rebuild.js';
export type { CallLog, LoggedEvent, LoggedMessage, LoggedPacket, Period } from './read/call-log.js';
export { isLog, readLog } from './read/read-log.js';
export { type Recording, type RecordOptions, record } from './write/record.js';
