import type { Progress } from '../engine/study';

const WIDTH = 30;
const REDRAW_MS = 200;

/** On stderr, if that is a terminal. It draws at once, since a study leaves the event loop no turn. */
export function progressBar(): { show: Progress; clear: () => void } {
  let drawnAt = performance.now();
  const draw = (text: string) => process.stderr.isTTY && process.stderr.write(`\r\x1b[K${text}`);
  return {
    show(done, total) {
      if (performance.now() - drawnAt < REDRAW_MS || total === 0) return;
      drawnAt = performance.now();
      const filled = Math.round(WIDTH * Math.min(1, done / total));
      draw(`${'█'.repeat(filled)}${'░'.repeat(WIDTH - filled)} ${done} of ${total}; Ctrl-C cancels`);
    },
    clear: () => void draw(''),
  };
}
