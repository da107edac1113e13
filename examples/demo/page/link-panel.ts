import { DEFAULT_LINK, type LinkSettings } from '../api.js';
import { byId, showNotice } from './dom.js';
import { putLink } from './server-api.js';

const PRESETS: Record<string, Partial<LinkSettings>> = {
  Broadband: {},
  Congested: { megabits: 1 },
  Steps: { variation: 'steps' },
  Lossy: { lossPercent: 3 },
  'Wi-Fi': { megabits: 5, roundTripMs: 20, lossPercent: 0.5, queueMs: 200, variation: 'wifi' },
  LTE: { roundTripMs: 60, queueMs: 1000, variation: 'lte' },
  Bufferbloat: { megabits: 1.5, queueMs: 2000 },
  Satellite: { megabits: 2, roundTripMs: 600, lossPercent: 0.5, queueMs: 600 },
};

const SLIDERS = ['megabits', 'roundTripMs', 'lossPercent', 'queueMs'] as const;

/** The link's controls. The link belongs to the server, and every open page shares it. */
export class LinkPanel {
  #settings: LinkSettings = DEFAULT_LINK;
  readonly #onChange: (label: string) => void;
  readonly #buttons = Object.entries(PRESETS).map(([name, preset]) => {
    const settings = { ...DEFAULT_LINK, ...preset };
    const button = byId('presets').appendChild(document.createElement('button'));
    button.textContent = name;
    button.onclick = (): void => this.#apply(settings, name);
    return { button, settings };
  });

  constructor(onChange: (label: string) => void) {
    this.#onChange = onChange;
    for (const name of SLIDERS) {
      const slider = byId<HTMLInputElement>(name);
      slider.oninput = (): void => showValue(slider);
      slider.onchange = (): void => this.#apply({ ...this.#settings, [name]: slider.valueAsNumber }, '');
    }
    const menu = byId<HTMLSelectElement>('variation');
    menu.onchange = (): void => this.#apply({ ...this.#settings, variation: menu.value } as LinkSettings, '');
    this.#show(DEFAULT_LINK);
  }

  /** Takes the server's word, which another page may have changed. */
  follow(settings: LinkSettings): void {
    if (!isSame(settings, this.#settings)) this.#show(settings);
  }

  #apply(settings: LinkSettings, label: string): void {
    this.#show(settings);
    putLink(settings).then(() => this.#onChange(label), showNotice);
  }

  #show(settings: LinkSettings): void {
    this.#settings = settings;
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
