import type { Point } from '../../../telemetry/point';

export const LOOPBACK = '127.0.0.1';

/** One reading of every meter. */
export interface Scan {
  time: number;
  /** Raw, in the order of the point list. NaN is a reading of bad quality. */
  readings: Float64Array;
}

/** A point, with its place in the list and so in a scan. */
export type ServedPoint = Point & { index: number };

export interface ServerPlan {
  points: ServedPoint[];
  /** 0 for any that is free. */
  port: number;
  dataFolder: string;
}

export interface SetPoint {
  index: number;
  value: number;
}

/** The devices behind one link. */
export interface DeviceServer {
  /** Gives the port, which is the same each time. */
  listen(): Promise<number>;
  /** Cuts every connection, and takes no more until `listen`. */
  unplug(): Promise<void>;
  show(scan: Scan): void;
}

export type StartServer = (plan: ServerPlan, onSetPoint: (setPoint: SetPoint) => void) => Promise<DeviceServer>;

/** A device does not act on what lies outside its limits. */
export const isWithinBounds = ({ min = -Infinity, max = Infinity }: Point, value: number): boolean => {
  const rounding = 1e-6 * Math.abs(value);
  return Number.isFinite(value) && value >= min - rounding && value <= max + rounding;
};
