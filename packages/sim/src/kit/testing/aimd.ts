/** A plain AIMD window, and a way to break it: `flaw` returns members that take the place of its own. */
export function aimd(flaw = () => ({})) {
  return {
    name: 'aimd',
    create(context) {
      const { path } = context;
      const state = { packets: 4, calmFrom: 0 };
      const sound = {
        pacingBitrate: Infinity,
        get windowBytes() {
          return state.packets * path.maxPacketBytes;
        },
        get targetBitrate() {
          return (8000 * state.packets * path.maxPacketBytes) / Math.max(path.smoothedRttMs, 1);
        },
        onFeedback({ acked, lost }) {
          if (lost.some(({ sequence }) => sequence >= state.calmFrom)) {
            state.packets = Math.max(state.packets / 2, 2);
            state.calmFrom = path.nextSequence;
          }
          state.packets += acked.filter(({ appLimited }) => !appLimited).length / state.packets;
        },
      };
      const members = Object.getOwnPropertyDescriptors(flaw({ state, sound, context }));
      return Object.create(sound, members);
    },
  };
}

export const failed = (report) => report.checks.filter(({ passed }) => !passed).map(({ name }) => name);
