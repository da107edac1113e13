import { checkKeys, checkRange, checkThat, type NoteData, type Observed, observed, type Session } from '@paceline/core';
import { APPLICATION_PREFIX, EVENT } from '../format.js';
import { Journal, type JournalSettings } from './journal.js';
import { Recorder } from './recorder.js';
import { headingText } from './text.js';

export interface RecordOptions {
  /** How far back `text()` reaches. 300,000 unless given. */
  maxAgeMs?: number;
  /** The memory for that, which may cut it shorter. 16 MiB unless given. */
  maxBytes?: number;
  /** Gets the whole log, in pieces of whole records, about once a second and when the recording ends. */
  sink?(text: string): void;
  /** Shown by viewers. */
  title?: string;
}

export interface Recording {
  /** What is held of the log, as the text of a `.sqlog` file. It still works once the recording has ended. */
  text(): string;
  /** Adds an event of the application's own, as `app:NAME`. */
  note(name: string, data?: NoteData): void;
  /** Ends the recording, as the session's closing does. */
  stop(): void;
}

const DEFAULT_MAX_AGE_MS = 300_000;
const DEFAULT_MAX_BYTES = 16 * 2 ** 20;

function readOptions(options: RecordOptions): JournalSettings {
  checkKeys('record', options, ['maxAgeMs', 'maxBytes', 'sink', 'title']);
  const { maxAgeMs = DEFAULT_MAX_AGE_MS, maxBytes = DEFAULT_MAX_BYTES, sink, title = '' } = options;
  checkThat('sink', sink, sink === undefined || typeof sink === 'function', 'a function that takes text');
  checkThat('title', title, typeof title === 'string', 'a string');
  return {
    maxAgeMs: checkRange('maxAgeMs', maxAgeMs, 0, Infinity),
    maxBytes: checkRange('maxBytes', maxBytes, 0, Infinity),
    sink,
  };
}

function engineOf(session: Session): Observed {
  const engine = observed(Object(session));
  checkThat('session', session, engine !== undefined, 'a session, from createSession()');
  if (engine?.sender.observer) throw new Error('the session is being recorded already; stop that recording first');
  return engine as Observed;
}

/** Logs a session from now on, as qlog. The log holds sizes, times and figures, and no payload. */
export function record(session: Session, options: RecordOptions = {}): Recording {
  const settings = readOptions(options);
  const engine = engineOf(session);
  engine.readClock();
  const { overheadBytes } = engine.transport;
  const heading = headingText({ title: options.title, startedAtEpochMs: Date.now(), overheadBytes });
  const journal = new Journal(settings, heading, engine.path.nowMs);
  const recorder = new Recorder(session, engine, journal);
  const isRecording = (): boolean => engine.sender.observer === recorder;

  function stop(): void {
    if (!isRecording()) return;
    session.off('fate', recorder.onFate, recorder).off('close', onClose);
    recorder.stop();
  }

  function onClose(error?: Error, reason?: string): void {
    engine.readClock();
    recorder.add(EVENT.connectionState, { new: 'closed', error: error?.message, reason });
    stop();
  }

  session.on('fate', recorder.onFate, recorder).on('close', onClose);
  recorder.start();
  if (session.closed) onClose(undefined, session.closeReason);
  return {
    text: (): string => journal.text(),
    note(name: string, data: NoteData = {}): void {
      checkThat("a note's name", name, typeof name === 'string' && name !== '', 'a string that is not empty');
      checkThat("a note's data", data, typeof data === 'object' && data !== null, 'an object');
      if (!isRecording()) return;
      engine.readClock();
      // The copy also refuses, here and not in `text`, what JSON cannot hold.
      recorder.add(APPLICATION_PREFIX + name, JSON.parse(JSON.stringify(data)));
    },
    stop,
  };
}
