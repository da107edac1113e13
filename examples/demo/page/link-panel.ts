import { DEFAULT_LINK, type Direction, type LinkSettings } from '../api.js';
import { byId } from './dom.js';

const FIBRE: Partial<LinkSettings> = { megabits: 10, delayMs: 5 };
const PRESETS: Record<string, Partial<LinkSettings>> = {
  Fibre: FIBRE,
  Broadband: {},
  Congested: { megabits: 1 },
  Steps: { variation: 'steps' },
  Lossy: { lossPercent: 3, jitterMs: 10 },
  'Wi-Fi': { megabits: 5, delayMs: 10, lossPercent: 0.5, queueMs: 200, variation: 'wifi' },
  LTE: { delayMs: 30, queueMs: 1000, variation: 'lte' },
  Bufferbloat: { megabits: 1.5, queueMs: 2000 },
  Satellite: { megabits: 2, delayMs: 300, lossPercent: 0.5, queueMs: 600 },
};

const SLIDERS = ['megabits', 'delayMs', 'jitterMs', 'lossPercent', 'queueMs'] as const;
const DIRECTIONS: readonly Direction[] = ['up', 'down'];

/** The controls of this window's link, for one direction at a time. */
export class LinkPanel {
  readonly links: Record<Direction, LinkSettings> = { up: DEFAULT_LINK, down: { ...DEFAULT_LINK, ...FIBRE } };
  #direction: Direction = 'up';
  readonly #onChange: (direction: Direction, label: string) => void;
  readonly #buttons = Object.entries(PRESETS).map(([name, preset]) => {
    const settings = { ...DEFAULT_LINK, ...preset };
    const button = byId('presets').appendChild(document.createElement('button'));
    button.textContent = name;
    button.onclick = (): void => this.#apply(settings, name);
    return { button, settings };
  });

  constructor(onChange: (direction: Direction, label: string) => void) {
    this.#onChange = onChange;
    for (const direction of DIRECTIONS) {
      byId(direction).onclick = (): void => {
        this.#direction = direction;
        this.#show();
      };
    }
    for (const name of SLIDERS) {
      const slider = byId<HTMLInputElement>(name);
      slider.oninput = (): void => showValue(slider);
      slider.onchange = (): void => this.#apply({ [name]: slider.valueAsNumber });
    }
    const menu = byId<HTMLSelectElement>('variation');
    menu.onchange = (): void => this.#apply({ variation: menu.value as LinkSettings['variation'] });
    this.#show();
  }

  #apply(change: Partial<LinkSettings>, label = ''): void {
    this.links[this.#direction] = { ...this.links[this.#direction], ...change };
    this.#show();
    this.#onChange(this.#direction, label);
  }

  #show(): void {
    const settings = this.links[this.#direction];
    for (const direction of DIRECTIONS) byId(direction).ariaPressed = String(direction === this.#direction);
    for (const name of SLIDERS) {
      const slider = byId<HTMLInputElement>(name);
      slider.valueAsNumber = settings[name];
      showValue(slider);
    }
    byId<HTMLSelectElement>('variation').value = settings.variation;
    for (const preset of this.#buttons) preset.button.ariaPressed = String(isSame(preset.settings, settings));
  }
}

const isSame = (a: LinkSettings, b: LinkSettings): boolean =>
  a.variation === b.variation && SLIDERS.every((name) => a[name] === b[name]);

function showValue(slider: HTMLInputElement): void {
  byId(`${slider.id}-value`).textContent = `${slider.value} ${slider.dataset.unit}`;
}
