import { useMemo } from 'react';

import { useEquipment } from '../grid/picture';
import { useLive } from '../live/live';
import { type Verdict, verdictOn } from './verdict';

export function useVerdict(): Verdict {
  const { network } = useEquipment();
  const [connection, studies, grid, alarms] = [
    useLive('connection'),
    useLive('studies'),
    useLive('grid'),
    useLive('alarms'),
  ];
  return useMemo(
    () => verdictOn(network, { connection, studies, grid, alarms }),
    [network, connection, studies, grid, alarms],
  );
}
