import type { CallLog, Cause, Diagnosis, Spell, Summary, Symptom } from '@paceline/qlog';
import type { CsvRow } from '../../report/csv.js';
import { count, decimalsFor, MISSING } from '../../report/format.js';
import type { Views } from '../../report/output.js';
import type { Report, Section, Table } from '../../report/report.js';
import { callCharts } from './charts.js';

const CAUSES: Readonly<Record<Cause, string>> = {
  'link-narrowed': 'The link narrowed',
  'rival-queue': "A rival's queue",
  'own-queue': "The call's own queue",
  'random-loss': 'Random loss',
  'quic-window': "QUIC's window",
  'busy-host': 'A busy host',
  'encoder-over': 'An encoder over its target',
  'encoder-under': 'An encoder under its target',
  incoming: 'The way in, or the sender',
  unknown: 'Unknown',
};

const SYMPTOMS: Readonly<Record<Symptom, string>> = {
  delay: 'delay',
  loss: 'loss',
  stall: 'stalls',
  freeze: 'freezes',
  busy: 'late timers',
  'rate-fell': 'a fall in rate',
  'rate-low': 'a low rate',
};

type Figure = readonly [
  key: Exclude<keyof Summary, 'controllers' | 'closedWith'>,
  title: string,
  unit: string,
  scale: number,
];

const FIGURES: readonly Figure[] = [
  ['deliveredBitrate', 'Delivered', 'Mbit/s', 1e-6],
  ['receivedBitrate', 'Received', 'Mbit/s', 1e-6],
  ['minRttMs', 'RTT', 'min ms', 1],
  ['queueDelayP50Ms', 'Queue', 'p50 ms', 1],
  ['queueDelayP95Ms', 'Queue', 'p95 ms', 1],
  ['lossRate', 'Loss', '%', 100],
  ['failedMessageRate', 'Messages', '% failed', 100],
  ['stalledShare', 'Stalled', '%', 100],
  ['frozenShare', 'Frozen here', '%', 100],
  ['keyFrames', 'Key frames', 'sent', 1],
];

const seconds = (timeMs: number): string => (timeMs / 1000).toFixed(1);

function summaryTable(summary: Summary): Table {
  const show = (value: number): string =>
    Number.isFinite(value) ? value.toFixed(Number.isInteger(value) ? 0 : decimalsFor(value, 2)) : MISSING;
  return {
    columns: FIGURES.map(([, title, unit]) => ({ title, unit, numeric: true })),
    rows: [FIGURES.map(([key, , , scale]) => show(summary[key] * scale))],
  };
}

function summarySection(log: CallLog, summary: Summary): Section {
  const { controllers, closedWith } = summary;
  const control = controllers.length > 0 ? `, under ${controllers.join(', then ')}` : '';
  const paragraphs = [
    `The log runs from ${seconds(log.fromMs)} to ${seconds(log.toMs)} s${control}.`,
    closedWith !== undefined && `The session closed: ${closedWith}`,
    log.isCutShort && 'The log is cut short, and was read as far as it goes.',
    log.damagedRecords > 0 && `Skipped ${count(log.damagedRecords, 'damaged record')}.`,
  ];
  return { paragraphs: paragraphs.filter((text) => typeof text === 'string'), tables: [summaryTable(summary)] };
}

function spellsSection(spells: readonly Spell[]): Section {
  if (spells.length === 0) return { paragraphs: ['The call had no bad spell.'] };
  const columns = [
    { title: 'Spell', numeric: true },
    { title: 'From', unit: 's', numeric: true },
    { title: 'To', unit: 's', numeric: true },
    { title: 'What went wrong' },
    { title: 'Likely cause' },
    { title: 'Evidence' },
  ];
  const rows = spells.map(({ fromMs, toMs, symptoms, cause, evidence }, index) => [
    `${index + 1}`,
    seconds(fromMs),
    seconds(toMs),
    symptoms.map((symptom) => SYMPTOMS[symptom]).join(', '),
    CAUSES[cause],
    evidence,
  ]);
  return { tables: [{ columns, rows }] };
}

export function callViews(title: string, log: CallLog, diagnosis: Diagnosis): Views {
  const { summary, spells, timeline } = diagnosis;
  const { fromMs, toMs, isCutShort, damagedRecords } = log;
  return {
    report: (): Report => ({
      title,
      sections: [summarySection(log, summary), spellsSection(spells), { charts: callCharts(log, diagnosis) }],
    }),
    json: (): unknown => ({ title, fromMs, toMs, isCutShort, damagedRecords, summary, spells, timeline }),
    csv: (): CsvRow[] => timeline.map((moment) => ({ ...moment })),
  };
}
