import type { Repair } from 'paceline';
import type { Settings, Status } from '../api.js';
import { type Choice, CONTROLLERS } from '../controllers.js';
import { Call, type Coding } from './call.js';
import { Charts } from './charts.js';
import { byId, contextOf, saveFile, showNotice, showStatus } from './dom.js';
import { LinkPanel } from './link-panel.js';
import { Meter } from './meter.js';
import { getStatus, putSettings } from './server-api.js';
import { type Device, Source } from './source.js';
import { Tiles } from './tiles.js';

const SAMPLE_MS = 250;
const RECONNECT_MS = 2000;
const NEEDED: readonly string[] = ['WebTransport', 'VideoEncoder', 'VideoDecoder', 'AudioEncoder', 'AudioDecoder'];

const menu = (id: string): HTMLSelectElement => byId(id);
const chosenController = (): Choice => CONTROLLERS[menu('controller').value] as Choice;
const chosenCoding = ({ peers }: Status): Coding => ({
  codec: menu('codec').value || undefined,
  repair: menu('repair').value as Repair,
  simulcast: peers.length > 1,
});
const chosenSettings = (): Settings => ({
  ...linkPanel.links,
  controller: menu('controller').value,
});
const sleep = (delayMs: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, delayMs));

const charts = new Charts();
const linkPanel: LinkPanel = new LinkPanel((direction, label) => tellServer(label, `${direction}-chart`));
const audio = new AudioContext({ sampleRate: 48_000 });
const speaker = new GainNode(audio, { gain: 0 });
let seatId = '';
let call: Call | undefined;

function tellServer(label: string, chartId: string): void {
  putSettings(seatId, chosenSettings()).then(() => charts.mark(label, chartId), showNotice);
}

function wireControls(source: Source): void {
  for (const [name, { label }] of Object.entries(CONTROLLERS)) menu('controller').add(new Option(label, name));
  byId('controller-hint').textContent = chosenController().hint;
  menu('controller').onchange = (): void => {
    const { factory, label, hint } = chosenController();
    call?.session.setController(factory);
    byId('controller-hint').textContent = hint;
    tellServer(label, 'up-chart');
  };
  for (const [id, device] of Object.entries<Device>({ picture: 'camera', sound: 'microphone' })) {
    menu(id).onchange = (): void => {
      source.use(device, menu(id).value === device).catch((error) => {
        menu(id).selectedIndex = 0;
        showNotice(`No ${device}: ${error.message}`);
      });
    };
  }
  speaker.connect(audio.destination);
  addEventListener('click', () => audio.resume());
  byId('listen').onclick = (): void => {
    speaker.gain.value = byId('listen').ariaPressed === 'true' ? 0 : 1;
    byId('listen').ariaPressed = String(byId('listen').ariaPressed !== 'true');
  };
  // Without an opener the window has a process of its own.
  byId('invite').onclick = (): void => void open(location.href, '_blank', 'noopener,width=1100,height=800');
  byId('save').onclick = (): void => call && saveFile('call.sqlog', call.recording.text());
}

function showSource({ video }: Call, { name }: Status): void {
  const { width, height, keyFramesSent, framesSkipped } = video.stats();
  byId('source-name').textContent = `You, ${name}`;
  byId('source-figures').textContent = `${width}×${height} · key frames ${keyFramesSent} · skipped ${framesSkipped}`;
}

/** Runs one call until its session closes. */
async function runCall(source: Source): Promise<void> {
  seatId = crypto.randomUUID();
  const seat = await putSettings(seatId, chosenSettings());
  const current = await Call.start(seat, chosenController().factory, chosenCoding(seat));
  call = current;
  const meter = new Meter();
  const tiles = new Tiles(current, speaker);
  // For the browser's console, and for the tests.
  Object.assign(window, { call, tiles: tiles.byPeer, seatId });
  source.sendTo(current).catch(showNotice);
  try {
    for (; !current.session.closed; await sleep(SAMPLE_MS)) {
      const status = await getStatus(seatId);
      if (current.recode(chosenCoding(status))) source.sendTo(current).catch(showNotice);
      const sample = meter.sample(current, [...tiles.byPeer.values()], status);
      tiles.show(status.peers, seatId);
      charts.add(sample);
      showSource(current, status);
      if (sample.framerate) showStatus('live', 'Live over WebTransport');
      else showStatus('waiting', 'Waiting for video');
    }
  } finally {
    tiles.show([]);
    current.session.close();
  }
}

async function main(): Promise<void> {
  const missing = NEEDED.filter((name) => !(name in window));
  if (missing.length > 0) return showStatus('failed', `This browser has no ${missing.join(' or ')}`);
  const source = new Source(contextOf('source'), audio);
  wireControls(source);
  addEventListener('pagehide', () => call?.session.close());
  for (; ; await sleep(RECONNECT_MS)) {
    await runCall(source).catch(showNotice);
    showStatus('failed', 'Disconnected; trying again');
  }
}

main();
