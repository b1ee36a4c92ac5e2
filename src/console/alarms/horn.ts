// The horn sounds while an announced alarm is neither acknowledged nor silenced, and while the connection is lost.
import { useEffect } from 'react';

import type { Alarm } from '../../server/api-types';
import { live, useLive } from '../live/live';
import { Store, useStore } from '../live/store';
import { preferences } from '../shell/preferences';
import { useAlarms } from './order';

/** Each priority has a call of its own. */
const CALLS: Record<Alarm['priority'], { notesHz: number[]; everyS: number }> = {
  critical: { notesHz: [988, 784, 988, 784], everyS: 3 },
  high: { notesHz: [784, 659, 784], everyS: 6 },
  medium: { notesHz: [659, 523], everyS: 15 },
  low: { notesHz: [523], everyS: 60 },
};
const NOTE_S = 0.16;
const VOLUME = 0.15;

/** An alarm that is raised again, or grows in priority, sounds again. */
const occasionOf = ({ id, raisedAt, priority }: Alarm) => `${id} ${raisedAt} ${priority}`;
const lossOf = (recoveries: number) => `connection ${recoveries}`;

const silenced = new Store<ReadonlySet<string>>(new Set());

export function silence(): void {
  const { alarms, connection, recoveries } = live.value;
  const occasions = [...alarms.values()].filter(({ state }) => state === 'unacknowledged').map(occasionOf);
  silenced.set(new Set(connection === 'lost' ? [...occasions, lossOf(recoveries)] : occasions));
}

/** A browser allows sound only after a click or a key. */
const speaker = new Store<AudioContext | undefined>(undefined);
for (const gesture of ['click', 'keyup']) {
  addEventListener(gesture, () => {
    if (!speaker.value && navigator.userActivation.hasBeenActive) speaker.set(new AudioContext());
  });
}

function play(audio: AudioContext, notesHz: number[]): void {
  notesHz.forEach((frequency, k) => {
    const start = audio.currentTime + k * NOTE_S;
    const [note, envelope] = [new OscillatorNode(audio, { frequency }), new GainNode(audio, { gain: 0 })];
    envelope.gain.setTargetAtTime(VOLUME, start, 0.005).setTargetAtTime(0, start + 0.7 * NOTE_S, 0.015);
    note.connect(envelope).connect(audio.destination);
    note.start(start);
    note.stop(start + 2 * NOTE_S);
  });
}

export function useHorn(): 'off' | 'blocked' | 'quiet' | 'sounding' {
  const hushed = useStore(silenced);
  const audio = useStore(speaker);
  const isOn = useStore(preferences).sound === 'on';
  const [connection, recoveries] = [useLive('connection'), useLive('recoveries')];
  const alarm = useAlarms().find((each) => each.state === 'unacknowledged' && !hushed.has(occasionOf(each)));
  const priority = connection === 'lost' && !hushed.has(lossOf(recoveries)) ? 'high' : alarm?.priority;

  useEffect(() => {
    if (!isOn || !audio || !priority) return undefined;
    const { notesHz, everyS } = CALLS[priority];
    play(audio, notesHz);
    const timer = setInterval(() => play(audio, notesHz), 1000 * everyS);
    return () => clearInterval(timer);
  }, [isOn, audio, priority]);

  if (!isOn) return 'off';
  if (!audio) return 'blocked';
  return priority ? 'sounding' : 'quiet';
}
