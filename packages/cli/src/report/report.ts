import type { Chart } from '@paceline/charts';

/** What a command has to say, apart from how it is shown. All of its strings are plain text. */
export interface Report {
  readonly title: string;
  readonly sections: readonly Section[];
}

export interface Section {
  readonly heading?: string;
  readonly paragraphs?: readonly string[];
  readonly tables?: readonly Table[];
  /** Shown under the tables. */
  readonly notes?: readonly string[];
  readonly charts?: readonly Chart[];
}

export interface Table {
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly string[])[];
}

export interface Column {
  readonly title: string;
  /** Shown under the title. */
  readonly unit?: string;
  /** Numbers are set flush right. */
  readonly numeric?: boolean;
}
