// The columns of the IEEE Common Data Format, with its fields named as messages name them.
export const BUS_NUMBER = { start: 0, ends: { 'bus number': 4 } };
export const BUS_NAME_COLUMNS = [5, 17] as const;

export const BUS_CARD = {
  start: 17,
  ends: {
    area: 20,
    zone: 23,
    'bus type': 26,
    voltage: 33,
    angle: 40,
    'load MW': 49,
    'load Mvar': 58,
    'generation MW': 67,
    'generation Mvar': 75,
    'base kV': 83,
    'desired voltage': 90,
    maximum: 98,
    minimum: 106,
    conductance: 114,
    susceptance: 122,
    'controlled bus': 127,
  },
};

export const BRANCH_CARD = {
  start: 0,
  ends: {
    'tap bus': 4,
    'impedance bus': 9,
    area: 12,
    zone: 15,
    circuit: 17,
    'branch type': 19,
    resistance: 29,
    reactance: 40,
    charging: 50,
    'first rating': 55,
    'second rating': 61,
    'third rating': 67,
    'controlled bus': 72,
    side: 74,
    ratio: 82,
    angle: 90,
    'least tap': 97,
    'greatest tap': 104,
    step: 111,
    minimum: 119,
    maximum: 126,
  },
};

export const AREA_CARD = { start: 0, ends: { area: 2, 'slack bus': 7 } };
export const EXPORT_CARD = { start: 20, ends: { export: 28, tolerance: 36 } };
export const AREA_NAME_COLUMN = 44;

export const TITLE_CARD = { start: 30, ends: { 'MVA base': 37 } };
export const TITLE_NAME_COLUMN = 44;
