import type { Finding, Quotation } from '@paceline/reproductions';
import { describeSeeds } from '../../report/format.js';
import type { Views } from '../../report/output.js';
import type { Section } from '../../report/report.js';
import type { Reproduced } from './run.js';

const isJudged = (findings: readonly Finding[]): boolean => findings.every(({ judged = true }) => judged);

const verdictOf = ({ holds, judged = true }: Finding): string => (judged ? (holds ? 'yes' : 'no') : 'not judged');

export function describeQuotation({ source, figure, values }: Quotation): string {
  const cases = Object.entries(values).map(([name, value]) => `${value} (${name})`);
  return `Quoted from ${source}, and not measured here: ${figure}, ${cases.join(', ')}.`;
}

function reproductionSection(done: Reproduced): Section {
  const { findings } = done;
  const explained = findings.filter((finding) => finding.explanation);
  const effort = `${describeSeeds(done.seeds)}${done.quick ? ', cut down by --quick' : ''}`;
  return {
    heading: `${done.name}: ${done.title}`,
    paragraphs: [`Source: ${done.source}`, `Method (${effort}): ${done.method}`],
    tables: [
      {
        columns: [{ title: 'Claim' }, { title: 'Measured' }, { title: 'Holds' }],
        rows: findings.map((finding) => {
          const mark = finding.explanation ? ` [${explained.indexOf(finding) + 1}]` : '';
          return [finding.claim, finding.measured, verdictOf(finding) + mark];
        }),
      },
    ],
    notes: [
      ...explained.map((finding, index) => `[${index + 1}] ${finding.explanation}`),
      ...findings.flatMap(({ quoted }) => (quoted ? [describeQuotation(quoted)] : [])),
      ...(isJudged(findings)
        ? []
        : ['A quick run is too small to judge these claims. Leave out --quick for a verdict.']),
    ],
    charts: done.charts,
  };
}

function summarySection(all: readonly Reproduced[]): Section {
  const columns = [{ title: 'Name' }, { title: 'Experiment' }, { title: 'Claims that hold', numeric: true }];
  const rows = all.map(({ name, title, findings }) => {
    const score = `${findings.filter((finding) => finding.holds).length} of ${findings.length}`;
    return [name, title, isJudged(findings) ? score : 'not judged'];
  });
  return { heading: 'Summary', tables: [{ columns, rows }] };
}

export function reproductionViews(all: readonly Reproduced[]): Views {
  return {
    report: () => ({
      title: 'Reproductions',
      sections: [...all.map(reproductionSection), ...(all.length > 1 ? [summarySection(all)] : [])],
    }),
    json: () => all,
    csv: () =>
      all.flatMap(({ name, seeds, quick, findings }) =>
        findings.map(({ claim, measured, holds, explanation, judged = true, quoted }) => {
          return {
            name,
            seeds: seeds.join(' '),
            quick,
            claim,
            measured,
            holds,
            explanation,
            judged,
            quoted: quoted && describeQuotation(quoted),
          };
        }),
      ),
  };
}
