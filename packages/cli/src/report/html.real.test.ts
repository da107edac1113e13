import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { hasChromium, launchChromium } from '../../../../bench/support/chromium.js';
import { printedByBuilt, SHORT, scratch } from '../testing/command.js';

const MARKUP = '</script><img src=x onerror=alert(1)>&"';

function pageNamed(name) {
  const file = scratch();
  const scenario = { ...SHORT, name, description: name, flows: [{ name, controller: 'reno', source: 'video' }] };
  return file('page.html', printedByBuilt('simulate', file('s.json', JSON.stringify(scenario)), '--html'));
}

test.skipIf(!hasChromium('the test of HTML reports'))(
  'in Chromium, a page fetches nothing, shows values, and keeps names as text',
  async () => {
    const url = pathToFileURL(pageNamed(MARKUP)).href;
    const browser = await launchChromium();
    onTestFinished(() => browser.kill());
    const page = await browser.newPage();
    const events = [];
    page.on('request', (request) => events.push(request.url()));
    page.on('pageerror', (error) => events.push(error));
    page.on('console', (message) => events.push(message.text()));
    await page.goto(url);

    expect(await page.locator('h1').textContent()).toBe(MARKUP);
    const titles = await page.locator('figure:has(svg path)').evaluateAll((all) => all.map((one) => one.ariaLabel));
    expect(titles.join()).toMatch(/against capacity.*Queue delay.*Loss.*against delay/);

    const figure = page.locator('figure').first();
    const tooltip = figure.locator('span', { hasText: MARKUP });
    let x = 300;
    await expect
      .poll(() => figure.hover({ position: { x: x++, y: 180 } }).then(() => tooltip.count()), { timeout: 20_000 })
      .toBe(1);
    expect(await page.locator('img').count()).toBe(0);
    expect(events).toEqual([url]);
  },
);
