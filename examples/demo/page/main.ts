import type { Repair } from 'paceline';
import { type Call, type Coding, startCall } from './call.js';
import { Charts } from './charts.js';
import { type Choice, CONTROLLERS } from './controllers.js';
import { byId, contextOf, showNotice, showStatus } from './dom.js';
import { LinkPanel } from './link-panel.js';
import { Meter, type Sample } from './meter.js';
import { getEndpoint, getLink } from './server-api.js';
import { Source } from './source.js';

const SAMPLE_MS = 250;
const RECONNECT_MS = 2000;

const menu = (id: string): HTMLSelectElement => byId(id);
const chosenController = (): Choice => CONTROLLERS[menu('controller').value] as Choice;
const chosenCoding = (): Coding => ({ codec: menu('codec').value, repair: menu('repair').value as Repair });
const sleep = (delayMs: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, delayMs));

const charts = new Charts();
const linkPanel = new LinkPanel((label) => charts.mark(label));
const screen = contextOf('received');
let call: Call | undefined;

function wireControls(source: Source): void {
  for (const [name, { label }] of Object.entries(CONTROLLERS)) menu('controller').add(new Option(label, name));
  byId('controller-hint').textContent = chosenController().hint;
  menu('controller').onchange = (): void => {
    const { factory, label, hint } = chosenController();
    call?.session.setController(factory);
    byId('controller-hint').textContent = hint;
    charts.mark(label);
  };
  menu('codec').onchange = menu('repair').onchange = (): void => call?.recode(chosenCoding());
  menu('picture').onchange = (): void => {
    source.useCamera(menu('picture').value === 'camera').catch((error) => {
      menu('picture').value = 'scene';
      showNotice(`No camera: ${error.message}`);
    });
  };
}

function showFigures({ sender, receiver }: Call, { framerate }: Sample): void {
  const { width, height, keyFramesSent, framesSkipped } = sender.stats();
  const { playoutDelayMs, framesDropped } = receiver.stats();
  byId('source-figures').textContent = `${width}×${height} · key frames ${keyFramesSent} · skipped ${framesSkipped}`;
  byId('received-figures').textContent =
    `${Math.round(framerate ?? 0)} fps · buffer ${Math.round(playoutDelayMs)} ms · dropped ${framesDropped}`;
}

/** Runs one call until its session closes. */
async function runCall(): Promise<void> {
  const meter = new Meter();
  const current = await startCall({
    endpoint: await getEndpoint(),
    controller: chosenController().factory,
    coding: chosenCoding(),
    onError: showNotice,
    onFrame(frame: VideoFrame): void {
      screen.drawImage(frame, 0, 0, screen.canvas.width, screen.canvas.height);
      meter.onShown(frame);
      frame.close();
    },
  });
  call = current;
  // For the browser's console, and for the tests.
  Object.assign(window, { call });
  current.session.on('error', showNotice);
  for (; !current.session.closed; await sleep(SAMPLE_MS)) {
    const link = await getLink();
    const sample = meter.sample(current, link);
    linkPanel.follow(link.settings);
    charts.add(sample);
    showFigures(current, sample);
    if (sample.framerate) showStatus('live', 'Live over WebTransport');
    else showStatus('waiting', 'Waiting for video');
  }
}

async function main(): Promise<void> {
  const missing = ['WebTransport', 'VideoEncoder', 'VideoDecoder'].filter((name) => !(name in window));
  if (missing.length > 0) return showStatus('failed', `This browser has no ${missing.join(' or ')}`);
  wireControls(new Source(contextOf('source'), (frame) => call?.sender.send(frame)));
  addEventListener('pagehide', () => call?.session.close());
  for (; ; await sleep(RECONNECT_MS)) {
    await runCall().catch(showNotice);
    call?.session.close();
    showStatus('failed', 'Disconnected; trying again');
  }
}

main();
