import { describeSeeds } from '../../report/format.js';
import type { Views } from '../../report/output.js';
import type { Section } from '../../report/report.js';
import type { Reproduced } from './run.js';

export function reproductionSection(done: Reproduced): Section {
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
          return [finding.claim, finding.measured, `${finding.holds ? 'yes' : 'no'}${mark}`];
        }),
      },
    ],
    notes: explained.map((finding, index) => `[${index + 1}] ${finding.explanation}`),
    charts: done.charts,
  };
}

export function summarySection(all: readonly Reproduced[]): Section {
  const columns = [{ title: 'Name' }, { title: 'Experiment' }, { title: 'Claims that hold', numeric: true }];
  const rows = all.map(({ name, title, findings }) => {
    return [name, title, `${findings.filter((finding) => finding.holds).length} of ${findings.length}`];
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
        findings.map(({ claim, measured, holds, explanation }) => {
          return { name, seeds: seeds.join(' '), quick, claim, measured, holds, explanation };
        }),
      ),
  };
}
