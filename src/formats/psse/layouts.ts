// The records of a RAW file, version by version. `-` stands for a field that is not read.
import { type Layout, layoutOf } from './records';

const numbered = (count: number, fields: (k: number) => string): string =>
  Array.from({ length: count }, (_, k) => fields(k + 1)).join(' ');
const OWNERS = numbered(4, () => '- -');
export const SHUNT_BLOCKS = 8;

export const CASE_LAYOUT = layoutOf('IC SBASE REV XFRRAT NXFRAT BASFRQ');

export function layoutsOf(version: number) {
  const since = (first: number, fields: string, before = '') => (version >= first ? fields : before);
  const ratings = numbered(version >= 34 ? 12 : 3, (k) => `RATE${k}`);
  const blocks = numbered(SHUNT_BLOCKS, (k) => `${since(35, `S${k}`)} N${k} B${k}`);
  const fields = {
    bus: since(31, 'I NAME BASKV IDE AREA ZONE - VM VA NVHI NVLO EVHI EVLO', 'I NAME BASKV IDE GL BL AREA ZONE VM VA'),
    load: `I ID STATUS AREA ZONE PL QL IP IQ YP YQ - - - ${since(34, 'DGENP DGENQ DGENF')}`,
    fixedShunt: 'I ID STATUS GL BL',
    generator: `I ID PG QG QT QB VS IREG ${since(35, 'NREG')} MBASE ZR ZX RT XT GTAP STAT RMPCT PT PB
      ${since(35, '-')} ${OWNERS} WMOD WPF ${version === 34 ? 'NREG' : ''}`,
    branch: `I J CKT R X B ${since(34, 'NAME')} ${ratings} GI BI GJ BJ STAT ${since(31, 'MET')} LEN`,
    switchingDevice: `I J CKT X ${ratings} STAT - - STYPE NAME`,
    transformer: `I J K CKT CW CZ CM MAG1 MAG2 - NAME STAT ${OWNERS} ${since(33, 'VECGRP ZCOD')}`,
    impedances: 'R1-2 X1-2 SBASE1-2 R2-3 X2-3 SBASE2-3 R3-1 X3-1 SBASE3-1 VMSTAR ANSTAR',
    winding: `WINDV NOMV ANG ${ratings} COD CONT ${since(35, 'NOD')} RMA RMI VMA VMI NTP TAB CR CX CNXA
      ${version === 34 ? 'NOD' : ''}`,
    area: 'I ISW PDES PTOL ARNAME',
    dcLine: 'NAME MDC RDC SETVL VSCHD VCMOD RCOMP',
    converter: 'IP NB ANMX ANMN RC XC EBAS TR TAP',
    vscLine: 'NAME MDC RDC',
    vscConverter: `IBUS TYPE MODE DCSET ACSET ALOSS BLOSS MINLOSS SMAX IMAX PWF MAXQ MINQ VSREG ${since(35, 'NREG')}`,
    correction: numbered(12, (k) => `T${k} F${k} ${since(34, `IM${k}`)}`),
    multiTerminalDc: 'NAME NCONV NDCBS NDCLN',
    facts: `NAME I J MODE PDES QDES VSET SHMX - - - - - LINX - - SET1 SET2 - FCREG ${version === 34 ? '-' : ''}
      ${since(34, 'NREG')}`,
    switchedShunt: `I ${since(35, 'ID')} MODSW ${since(32, 'ADJM STAT')} VSWHI VSWLO SWREG ${since(35, 'NREG')}
      RMPCT RMIDNT BINIT ${blocks} ${version === 34 ? 'NREG' : ''}`,
    substation: 'IS NAME LATITUDE LONGITUDE',
    node: 'NI NAME I STATUS VM VA',
    nodeSwitch: 'NI NJ CKT NAME TYPE STATUS - X RATE1',
    terminal: 'I NI TYPE',
  };
  const entries = Object.entries({ ...fields, firstCorrection: `I ${fields.correction}` });
  const layouts = Object.fromEntries(entries.map(([record, names]) => [record, layoutOf(names)]));
  return layouts as Record<keyof typeof fields | 'firstCorrection', Layout>;
}

export type Layouts = ReturnType<typeof layoutsOf>;

/** In the order of the file, each with the first and last versions that have it there. */
const SECTIONS = [
  ['bus'],
  ['load'],
  ['fixed shunt', 31],
  ['generator'],
  ['branch'],
  ['switching device', 34],
  ['transformer'],
  ['area'],
  ['two-terminal DC'],
  ['VSC DC line'],
  ['switched shunt', 30, 30],
  ['impedance correction'],
  ['multi-terminal DC'],
  ['multi-section line'],
  ['zone'],
  ['inter-area transfer'],
  ['owner'],
  ['FACTS device'],
  ['switched shunt', 31],
  ['GNE device', 32],
  ['induction machine', 33],
  ['substation', 34],
] as const;

export type Section = (typeof SECTIONS)[number][0];

export function sectionsOf(version: number): Section[] {
  return SECTIONS.filter(([, first = version, last = version]) => first <= version && version <= last).map(
    ([name]) => name,
  );
}
