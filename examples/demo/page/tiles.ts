import { drawOn } from 'paceline/media';
import type { Peer } from '../api.js';
import type { Call, Receivers } from './call.js';
import { byId } from './dom.js';

interface Tile extends Receivers {
  readonly figure: HTMLElement;
}

/** A picture, with its figures, for each peer of one call. */
export class Tiles {
  /** By the peer's id. */
  readonly byPeer: Map<string, Tile> = new Map();
  readonly #call: Call;
  readonly #speaker: AudioNode;

  constructor(call: Call, speaker: AudioNode) {
    this.#call = call;
    this.#speaker = speaker;
  }

  show(peers: readonly Peer[], ownId?: string): void {
    for (const [id, { audio, video, figure }] of this.byPeer) {
      if (peers.some((peer) => peer.id === id)) continue;
      audio.close();
      video.close();
      figure.remove();
      this.byPeer.delete(id);
    }
    for (const peer of peers) {
      const tile = this.byPeer.get(peer.id) ?? this.#add(peer, peer.id === ownId ? 'Your echo' : peer.name);
      showFigures(tile);
    }
  }

  #add(peer: Peer, title: string): Tile {
    const figure = byId<HTMLTemplateElement>('tile').content.firstElementChild?.cloneNode(true) as HTMLElement;
    byId('tiles').append(figure);
    write(figure, 'h2', title);
    const receivers = this.#call.receive(peer, this.#speaker, drawOn(figure.querySelector('canvas')));
    const tile = { ...receivers, figure };
    this.byPeer.set(peer.id, tile);
    return tile;
  }
}

function write(figure: HTMLElement, selector: string, text: string): void {
  (figure.querySelector(selector) as HTMLElement).textContent = text;
}

function showFigures({ figure, video, audio }: Tile): void {
  const { width, height } = figure.querySelector('canvas') as HTMLCanvasElement;
  const { playedMs, concealedMs } = audio.stats();
  const sound = playedMs > 0 ? `concealed ${((100 * concealedMs) / playedMs).toFixed(1)}%` : 'no sound';
  write(figure, 'span', `${width}×${height} · frozen ${(video.stats().frozenMs / 1000).toFixed(1)} s · ${sound}`);
}
