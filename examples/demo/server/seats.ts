import { createSession, type DatagramTransport, type Session } from 'paceline';
import { type Emulator, emulateLink, type Server } from 'paceline/node';
import type { Peer, Settings, Status } from '../api.js';
import { type Choice, CONTROLLERS } from '../controllers.js';
import { toLinkSpec } from './link.js';
import { channelsOf, Room } from './room.js';

const NAMES: readonly string[] = ['Window A', 'Window B', 'Window C', 'Window D'];
const IDLE_TIMEOUT_MS = 10_000;
/** The link outlives its session by this long, to carry the goodbye. */
const LINGER_MS = 1000;

interface Seat {
  readonly id: string;
  readonly number: number;
  readonly link: Promise<Emulator>;
  /** Frees the seat of a page that never connects. */
  readonly timeout: NodeJS.Timeout;
  settings: Settings;
  session?: Session;
}

const controllerOf = ({ controller }: Settings): Choice['factory'] => (CONTROLLERS[controller] as Choice).factory;

/** Gives each page a place in the room, and an emulated link of its own to the server. */
export class Seats {
  readonly #server: Server;
  readonly #room: Room = new Room();
  readonly #seats: Map<string, Seat> = new Map();

  constructor(server: Server) {
    this.#server = server;
  }

  async put(id: string, settings: Settings): Promise<Status> {
    const seat = this.#seats.get(id) ?? this.#take(id, settings);
    const [before, link] = [seat.settings, toLinkSpec(settings)];
    seat.settings = settings;
    if (settings.controller !== before.controller) seat.session?.setController(controllerOf(settings));
    if (JSON.stringify(link) !== JSON.stringify(toLinkSpec(before))) (await seat.link).update(link);
    return this.status(id);
  }

  async status(id: string): Promise<Status> {
    const seat = this.#seats.get(id);
    if (!seat) throw new Error('This window has no seat in the room');
    const link = await seat.link;
    const { forward, reverse } = link.stats();
    const seen = this.#room.seatsSeenFrom(seat.number);
    return {
      name: NAMES[seat.number] as string,
      url: `https://127.0.0.1:${link.port}/${id}`,
      certificateHash: this.#server.certificateHash,
      peers: [...this.#seats.values()].filter(({ number }) => seen.includes(number)).map(toPeer),
      atMs: performance.now(),
      capacityBytes: { up: forward.capacityBytes, down: reverse.capacityBytes },
      down: seat.session?.stats(),
    };
  }

  connect(id: string, transport: DatagramTransport): void {
    const seat = this.#seats.get(id);
    if (!seat || seat.session) throw new Error('a client connected that has no free seat');
    clearTimeout(seat.timeout);
    seat.session = createSession({
      transport,
      controller: controllerOf(seat.settings),
      idleTimeoutMs: IDLE_TIMEOUT_MS,
    });
    seat.session.on('close', () => this.#free(seat));
    this.#room.join(seat.number, seat.session);
  }

  #take(id: string, settings: Settings): Seat {
    if (!/^[\w-]{1,64}$/.test(id)) throw new Error('id must be up to 64 letters, digits and hyphens');
    const taken = [...this.#seats.values()].map(({ number }) => number);
    const number = NAMES.findIndex((_, each) => !taken.includes(each));
    if (number < 0) throw new Error(`The room is full: it has ${NAMES.length} seats`);
    const link = emulateLink({ targetPort: this.#server.port, link: toLinkSpec(settings) });
    const seat: Seat = { id, number, link, settings, timeout: setTimeout(() => this.#free(seat), IDLE_TIMEOUT_MS) };
    this.#seats.set(id, seat);
    return seat;
  }

  #free({ id, link }: Seat): void {
    this.#seats.delete(id);
    setTimeout(() => link.then((emulator) => emulator.close(), console.error), LINGER_MS);
  }
}

const toPeer = ({ id, number }: Seat): Peer => ({
  id,
  name: NAMES[number] as string,
  channels: channelsOf(number),
});
