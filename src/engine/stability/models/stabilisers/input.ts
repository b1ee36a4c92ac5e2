import type { FirstOrder } from '../../blocks/blocks';
import type { Diagram } from '../../blocks/diagram';
import type { Site } from '../model';
import type { Phasor } from '../signals';

/** The time over which a frequency or a voltage's slope is measured. */
const MEASURING_S = 0.02;

function busFrequency(diagram: Diagram, bus: Phasor, radiansPerS: number): () => number {
  const angle = diagram.integrator();
  angle.start(Math.atan2(bus.im, bus.re));
  return () => {
    const cos = Math.cos(angle.output);
    const sin = Math.sin(angle.output);
    const rate = Math.atan2(bus.im * cos - bus.re * sin, bus.re * cos + bus.im * sin) / MEASURING_S;
    angle.run(rate);
    return rate / radiansPerS;
  };
}

function voltageSlope(diagram: Diagram, bus: Phasor): () => number {
  const slope = diagram.washout(1, MEASURING_S);
  slope.start(bus.magnitude);
  return () => slope.run(bus.magnitude);
}

/** A stabiliser's input, by its code: none, slip, bus frequency, power, accelerating power, bus voltage, its slope. */
export function stabiliserInput(diagram: Diagram, site: Site, code: number, busNumber: number): () => number {
  const { signals } = site;
  diagram.require(Number.isInteger(code) && code >= 0 && code <= 6, 'an input code from 0 to 6');
  if (code === 0) return () => 0;
  if (code === 1) return () => signals.slip;
  if (code === 3) return () => signals.electricalPower;
  if (code === 4) return () => signals.mechanicalPower - signals.electricalPower;
  const bus = site.busVoltage(busNumber);
  if (code === 2) return busFrequency(diagram, bus, site.radiansPerS);
  return code === 5 ? () => bus.magnitude : voltageSlope(diagram, bus);
}

/** s·gain/(1 + sT); a gain of 0 leaves the lag alone. */
export const washoutOrLag = (diagram: Diagram, gain: number, timeS: number): FirstOrder =>
  gain === 0 ? diagram.filter(timeS) : diagram.washout(gain, timeS);
