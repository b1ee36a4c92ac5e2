import { VOLTAGE_SCALE } from '../explorer/element-facts';
import { isVoltageOutside } from '../grid/condition';
import { useEquipment } from '../grid/picture';
import { figure } from '../parts/format';
import { Pointers } from '../parts/gauge';
import { Status, ToneMark } from '../parts/marks';

/** A bus's voltage against its limits. */
export function Voltage({ bus: id, vmPu }: { bus: string; vmPu: number }) {
  const bus = useEquipment().elements.get(id);
  if (vmPu === 0) return <Status tone="warning">Dead</Status>;
  if (bus?.list !== 'buses') return figure(vmPu, 3);
  const { minVmPu = VOLTAGE_SCALE[0], maxVmPu = VOLTAGE_SCALE[1] } = bus;
  const tone = isVoltageOutside(bus, vmPu) ? 'alarm' : 'normal';
  return (
    <span className={`metered ${tone}`}>
      <Pointers values={[vmPu]} scale={VOLTAGE_SCALE} normal={[minVmPu, maxVmPu]} tone={tone} />
      <span className="metered-figure">
        <ToneMark tone={tone} /> {figure(vmPu, 3)}
      </span>
    </span>
  );
}
