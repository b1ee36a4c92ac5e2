// The outline of a RAW file: its header, and where each record starts. Later sections bear on earlier ones
// (substations on all equipment, correction tables on transformers), so they are read out of order.
import type { Notes } from '../case';
import type { SourceFile } from '../source-file';
import { CASE_LAYOUT, type Layouts, layoutsOf, type Section, sectionsOf } from './layouts';
import { layoutOf, type PsseRecord, RecordReader } from './records';

const [OLDEST_VERSION, NEWEST_VERSION] = [30, 35];
const VERSION_IN_COMMENT = /PSS.{0,4}?E[- ]?(\d\d)/i;
const CORRECTION_POINTS_PER_LINE = 6;
const GNE_VALUES_PER_LINE = 10;
const UNNAMED = layoutOf('-');

export class RawFile {
  readonly header: PsseRecord;
  readonly title: string;
  readonly version: number;
  readonly layouts: Layouts;
  private readonly reader: RecordReader;
  private readonly starts = new Map<Section, number[]>();

  constructor(
    file: SourceFile,
    private readonly notes: Notes,
  ) {
    const reader = (this.reader = new RecordReader(file));
    const firstLine = reader.peek() ?? '';
    this.header = reader.record(CASE_LAYOUT);
    if (this.header.code('IC', 0, 1, 0) === 1) {
      this.header.fail(
        'the file holds changes to another case (IC is 1). Apply them in PSS/E and save the whole case.',
      );
    }
    this.title = [reader.line(), reader.line()].find((line) => line.trim() !== '') ?? '';
    this.version =
      this.header.integer('REV', 0) || Number(VERSION_IN_COMMENT.exec(firstLine)?.[1]) || this.versionByShape();
    if (this.version < OLDEST_VERSION || this.version > NEWEST_VERSION) {
      this.header.fail(
        `Tieline reads RAW versions ${OLDEST_VERSION} to ${NEWEST_VERSION}, and this is ${this.version}. Save it as one of those.`,
      );
    }
    this.layouts = layoutsOf(this.version);
    if (this.version >= 34) this.skipSystemWideData();
    this.findRecords();
  }

  count(section: Section): number {
    return this.starts.get(section)?.length ?? 0;
  }

  /** Calls `read` with the reader at the start of each record of a section. */
  each(section: Section, read: (reader: RecordReader) => void): void {
    for (const start of this.starts.get(section) ?? []) {
      this.reader.position = start;
      read(this.reader);
    }
  }

  /** For a section whose records have one line. */
  records(section: Section, layout: keyof Layouts, read: (record: PsseRecord) => void): void {
    this.each(section, (reader) => read(reader.record(this.layouts[layout])));
  }

  /** The lines of a correction table. From version 34 it runs on until a point of zeros. */
  correctionLines(reader: RecordReader): PsseRecord[] {
    const lines = [reader.record(this.layouts.firstCorrection)];
    const runsOn = (line: PsseRecord) =>
      ['F', 'IM'].some((part) => line.number(`${part}${CORRECTION_POINTS_PER_LINE}`, 0) !== 0) &&
      line.text(`T${CORRECTION_POINTS_PER_LINE + 1}`) === '';
    while (this.version >= 34 && runsOn(lines[lines.length - 1])) lines.push(reader.record(this.layouts.correction));
    return lines;
  }

  /** Version 30 names no version; its bus records have 11 fields, and those of 33 have 13. */
  private versionByShape(): number {
    const { position } = this.reader;
    const fieldCount = this.reader.record(UNNAMED).fields.length;
    this.reader.position = position;
    const version = { 11: 30, 13: 33 }[fieldCount];
    if (!version) this.header.fail('the file does not give its version. Write it as the third field of this line.');
    this.notes.add(`The file does not give its version, and was read as ${version}.`, this.header.place.line);
    return version;
  }

  private skipSystemWideData(): void {
    const { reader } = this;
    const isSetting = () => /^\s*[a-z]{2}/i.test(reader.peek() ?? '');
    if (isSetting())
      this.notes.add("PSS/E's solution settings and the names of its ratings are not used.", reader.position + 1);
    while (isSetting()) reader.line();
    reader.hasRecord('system-wide');
  }

  private findRecords(): void {
    const { reader } = this;
    for (const section of sectionsOf(this.version)) {
      if (reader.isAtQuit) return;
      if (reader.peek() === undefined && this.starts.has('transformer')) {
        this.notes.add(
          `The file ends before the ${section} data, with no Q. It may have been cut short.`,
          reader.position,
        );
        return;
      }
      const starts: number[] = [];
      while (reader.hasRecord(section)) {
        starts.push(reader.position);
        this.skipRecord(section);
      }
      this.starts.set(section, starts);
    }
    while (reader.peek() !== undefined && !reader.isAtQuit) {
      if (reader.hasRecord('last'))
        reader.fail(`there are more sections than version ${this.version} has. Check the version on the first line.`);
    }
  }

  private skipRecord(section: Section): void {
    if (section === 'impedance correction') this.correctionLines(this.reader);
    else if (section === 'substation') this.skipSubstation();
    else for (let lines = this.takeFirstLine(section); lines > 0; lines--) this.reader.line();
  }

  /** Returns how many more lines the record has. */
  private takeFirstLine(section: Section): number {
    const { reader, layouts } = this;
    if (section === 'transformer') return reader.record(layouts.transformer).integer('K', 0) === 0 ? 3 : 4;
    if (section === 'GNE device') return linesAfterGneHeader(reader.record(UNNAMED));
    if (section === 'multi-terminal DC') {
      const record = reader.record(layouts.multiTerminalDc);
      return record.integer('NCONV') + record.integer('NDCBS') + record.integer('NDCLN');
    }
    reader.line();
    return section === 'two-terminal DC' || section === 'VSC DC line' ? 2 : 0;
  }

  private skipSubstation(): void {
    const { reader } = this;
    reader.line();
    for (const part of ['node', 'switching device', 'terminal']) {
      while (reader.hasRecord(`substation ${part}`)) reader.line();
    }
  }
}

/** A line of status, then the reals, integers and texts whose counts follow the terminal buses. */
function linesAfterGneHeader({ fields }: PsseRecord): number {
  const counts = fields.slice(3 + Number(fields[2])).slice(0, 3);
  return counts.reduce((lines, count) => lines + Math.ceil(Number(count) / GNE_VALUES_PER_LINE), 1);
}
