import { createContext, use } from 'react';

import type { Permission, Session, SystemInfo } from '../../server/api-types';

export interface Seat {
  session: Session;
  system: SystemInfo;
}

export const SeatContext = createContext<Seat | undefined>(undefined);

export function useSeat(): Seat {
  const seat = use(SeatContext);
  if (!seat) throw new Error('nobody is signed in');
  return seat;
}

export function allows({ session, system }: Seat, permission: Permission): boolean {
  return session.permissions.includes(permission) && (permission !== 'simulate' || system.simulated);
}

export const useMay = (permission: Permission): boolean => allows(useSeat(), permission);
