import { scanOptionsSchema } from '../../engine/harmonics/options';
import { prepareScan } from '../../engine/harmonics/scan';
import { type Resonance, type ScanResult, scanResultSchema } from '../../engine/harmonics/scan-result';
import { type Plot, writeSvg } from '../../formats/plot/write-svg';
import { type Table, tableOf } from '../../formats/table';
import { defineStudy, type Finding, type Summary } from '../definition';
import { addedParts, assumptionTable, circuitOrCase, worstOf } from '../phase-circuit';

/** What converters and cores draw most of: in the zero sequence, and in the other two. */
const [TRIPLEN_ORDERS, CHARACTERISTIC_ORDERS] = [
  [3, 9],
  [5, 7, 11, 13],
];
/** A peak is a risk when it lies within this share of such an order, and stands this many times above the trend. */
const [NEAR, AMPLIFIED] = [0.05, 2];

const isPeak = ({ kind }: Resonance) => kind === 'parallel';

/** In ohms, unless some base voltage is unknown. */
function curvesOf({ curves }: ScanResult) {
  const isInOhms = curves.every(({ impedanceOhm }) => impedanceOhm);
  const labelled = curves.map(({ bus, to, impedanceOhm, impedancePu, angleDeg }) => ({
    label: bus === to ? bus : `${bus} to ${to}`,
    values: isInOhms && impedanceOhm ? impedanceOhm : impedancePu,
    angleDeg,
  }));
  return { unit: isInOhms ? 'ohm' : 'pu', curves: labelled };
}

function tables(result: ScanResult): Table[] {
  const { unit, curves } = curvesOf(result);
  return [
    {
      name: 'impedances',
      title: 'Impedances',
      columns: [
        { heading: 'Order', decimals: 2 },
        ...curves.map(({ label }) => ({ heading: `${label} ${unit}`, decimals: 4 })),
      ],
      rows: result.orders.map((order, k) => [order, ...curves.map(({ values }) => values[k])]),
    },
    tableOf('resonances', 'Resonances', result.resonances, [
      ['Bus', ({ bus }) => bus],
      ['Kind', ({ kind }) => kind],
      ['Order', ({ order }) => order, 2],
      ['Hz', ({ frequencyHz }) => frequencyHz, 1],
      ['Ohm', ({ impedanceOhm }) => impedanceOhm, 2],
      ['pu', ({ impedancePu }) => impedancePu, 4],
      ['Amplification', ({ amplification }) => amplification, 2],
    ]),
    assumptionTable(result),
  ];
}

function plot(result: ScanResult): Plot {
  const { unit, curves } = curvesOf(result);
  const angles = curves.map(({ label, angleDeg }) => ({ label, values: angleDeg }));
  const panels = [
    { title: `Impedance (${unit})`, x: result.orders, curves },
    { title: 'Angle (degrees)', x: result.orders, curves: angles },
  ];
  return { title: `Impedance scan: ${result.injection}`, xLabel: 'Order', panels: curves.length > 0 ? panels : [] };
}

function findings({ resonances, injection }: ScanResult): Finding[] {
  const byInjection: Partial<Record<string, number[]>> = {
    zero: TRIPLEN_ORDERS,
    positive: CHARACTERISTIC_ORDERS,
    negative: CHARACTERISTIC_ORDERS,
  };
  const excited = byInjection[injection] ?? [...TRIPLEN_ORDERS, ...CHARACTERISTIC_ORDERS];
  return resonances.filter(isPeak).flatMap(({ bus, order, amplification }): Finding[] => {
    const near = excited.find((harmonic) => Math.abs(order / harmonic - 1) <= NEAR);
    if (near === undefined || amplification < AMPLIFIED) return [];
    const message = `${bus} resonates at order ${order.toFixed(2)}, close to harmonic ${near}, amplifying ${amplification.toFixed(1)} times.`;
    return [{ kind: `resonance-${near}`, element: bus, priority: 'medium', message }];
  });
}

function summary({ status, resonances }: ScanResult): Summary {
  const peaks = resonances.filter(isPeak);
  const sharpest = worstOf(peaks, ({ amplification }) => amplification);
  return {
    status,
    parallelResonances: status === 'solved' ? peaks.length : null,
    lowestOrder: worstOf(peaks, ({ order }) => -order)?.order ?? null,
    strongestBus: sharpest?.bus ?? null,
    strongestOrder: sharpest?.order ?? null,
    strongestAmplification: sharpest?.amplification ?? null,
  };
}

/** How the lowest peak of each bus has moved. */
function compare(base: ScanResult, changed: ScanResult) {
  const firstPeak = ({ resonances }: ScanResult, bus: string) =>
    resonances.find((each) => each.bus === bus && isPeak(each))?.order ?? null;
  const buses = [...new Set(changed.curves.map(({ bus }) => bus))].filter((id) =>
    base.curves.some(({ bus }) => bus === id),
  );
  return {
    firstResonances: buses.map((bus) => ({
      bus,
      beforeOrder: firstPeak(base, bus),
      afterOrder: firstPeak(changed, bus),
    })),
  };
}

export const study = defineStudy({
  description: 'Impedance scan: what a harmonic current meets at a bus, and the resonances',
  options: scanOptionsSchema,
  result: scanResultSchema,
  subject: circuitOrCase,
  files: addedParts,
  writers: { plot: { description: 'draw the curves as SVG', write: (result) => ({ '.svg': writeSvg(plot(result)) }) } },
  prepare: prepareScan,
  failure: ({ reason }) => reason,
  tables,
  summary,
  findings,
  compare,
});
