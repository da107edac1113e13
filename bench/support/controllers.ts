import { type ControllerFactory, cubic, gcc, glide, imtcp, nada, reno, scream, tear, tfrc, tfwc } from 'paceline';

/** Each takes the link's bitrate, from which imtcp alone takes anything: it is to hold half of it. */
const CONTROLLERS: Record<string, (linkBitrate: number) => ControllerFactory> = {
  tfwc: () => tfwc(),
  tfrc: () => tfrc(),
  tear: () => tear(),
  imtcp: (linkBitrate) => imtcp({ requiredBitrate: linkBitrate / 2 }),
  reno: () => reno(),
  cubic: () => cubic(),
  gcc: () => gcc(),
  scream: () => scream(),
  nada: () => nada(),
  glide: () => glide(),
};

export const CONTROLLER_NAMES = Object.keys(CONTROLLERS);

export function createController(name: string, linkBitrate: number): ControllerFactory {
  const create = Object.hasOwn(CONTROLLERS, name) ? CONTROLLERS[name] : undefined;
  if (!create) throw new Error(`No controller is called "${name}". Choose from ${CONTROLLER_NAMES.join(', ')}.`);
  return create(linkBitrate);
}
