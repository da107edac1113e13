import { Page } from './page.js';
import { pageText } from './text.js';

export interface JournalSettings {
  readonly maxAgeMs: number;
  readonly maxBytes: number;
  readonly sink: ((text: string) => void) | undefined;
}

/** The newest pages of a log. It drops the oldest to stay within its bounds, and passes every event to the sink. */
export class Journal {
  readonly #settings: JournalSettings;
  readonly #heading: string;
  readonly #originMs: number;
  readonly #fullPages: Page[] = [];
  #fullBytes = 0;
  #page: Page = new Page();
  #sink: JournalSettings['sink'];
  /** How much of the open page the sink has had. */
  #flushedCells = 0;
  /** What the sink is owed from before the open page. */
  #unflushed: string;

  constructor(settings: JournalSettings, heading: string, originMs: number) {
    this.#settings = settings;
    this.#heading = this.#unflushed = heading;
    this.#originMs = originMs;
    this.#sink = settings.sink;
  }

  add(kind: number, detail: number, atMs: number, a: number, b: number): void {
    if (this.#page.isFull) this.#turnPage(atMs);
    this.#page.add(kind, detail, atMs, a, b);
  }

  /** `data` is kept, so nothing may change it afterwards. */
  addEvent(atMs: number, name: string, data: object): void {
    if (this.#page.isFull) this.#turnPage(atMs);
    this.#page.addEvent(atMs, name, data);
  }

  text(): string {
    return this.#heading + [...this.#fullPages, this.#page].map((page) => pageText(page, this.#originMs)).join('');
  }

  /** A sink that throws gets no more, and the call goes on. */
  flush(): void {
    const sink = this.#sink;
    if (!sink) return;
    const text = this.#unflushed + pageText(this.#page, this.#originMs, this.#flushedCells);
    this.#unflushed = '';
    this.#flushedCells = this.#page.usedCells;
    try {
      if (text !== '') sink(text);
    } catch (cause) {
      this.#sink = undefined;
      console.error(new Error("the recording's sink failed, so it gets no more of the log", { cause }));
    }
  }

  #turnPage(nowMs: number): void {
    const { maxAgeMs, maxBytes } = this.#settings;
    const pages = this.#fullPages;
    // The sink is the user's code, which must not run in the middle of the session's sending.
    if (this.#sink) this.#unflushed += pageText(this.#page, this.#originMs, this.#flushedCells);
    this.#flushedCells = 0;
    pages.push(this.#page);
    this.#fullBytes += this.#page.bytes;
    let spare: Page | undefined;
    while (pages[0] && (this.#fullBytes > maxBytes || pages[0].lastAtMs < nowMs - maxAgeMs)) {
      spare = pages.shift() as Page;
      this.#fullBytes -= spare.bytes;
    }
    this.#page = spare?.clear() ?? new Page();
  }
}
