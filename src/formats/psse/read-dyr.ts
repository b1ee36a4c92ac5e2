// PSS/E dynamic data: records of  BUS 'MODEL' ID parameters… /  that may run over several lines.
import { InputError, type Place, quoted } from '../../engine/errors';
import type { DynamicModel, Dynamics } from '../../engine/network/dynamic-data';
import { indexById, inheritIndex } from '../../engine/network/elements';
import type { Network } from '../../engine/network/network';
import { ROLES, library } from '../../engine/stability/models/library';
import type { Role } from '../../engine/stability/models/model';
import { tryModel } from '../../engine/stability/models/trial';
import { HOW_TO_SKIP, describeUnknownModel } from '../../engine/stability/system/model-data';
import type { Case, CaseNote } from '../case';
import { fortranNumber } from '../fortran-number';
import { MOST_FAULTS, throwFaults } from '../input-faults';
import type { SourceFile } from '../source-file';
import { RecordReader, splitFields } from './records';

interface DyrRecord {
  fields: string[];
  place: Required<Place>;
}

/** No model has nearly so many fields. */
const LONGEST_RECORD = 10_000;
const MODEL_NAMES = ROLES.flatMap((role) => [...library[role].keys()]);

function* recordsOf(file: SourceFile): Generator<DyrRecord> {
  let open: DyrRecord | undefined;
  const reader = new RecordReader(file);
  const lineCount = file.text.trimEnd().split('\n').length;
  // Between records a line that begins with a slash is a comment; within one it is the end.
  while (open ? reader.position < lineCount : reader.peek() !== undefined && !reader.isAtQuit) {
    const line = reader.line();
    const place = { file: file.name, line: reader.position };
    const { fields, endsInSlash } = splitFields(line, place);
    open ??= { fields: [], place };
    // A comma at the start of a line only continues the record.
    open.fields = open.fields.concat(open.fields.length > 0 && fields[0] === '' ? fields.slice(1) : fields);
    if (open.fields.length > LONGEST_RECORD) break;
    if (!endsInSlash) continue;
    yield open;
    open = undefined;
  }
  if (open) throw new InputError('the record has no closing slash. The file may have been cut short.', open.place);
}

/** A user-written model stands as  BUS 'USRMDL' ID 'NAME' … */
const modelNameOf = ([, model = '', , written = '']: string[]) =>
  (model.toUpperCase() === 'USRMDL' ? written : model).toUpperCase();

function parametersOf({ fields, place }: DyrRecord, subject: string, names: readonly string[]) {
  const values = fields.slice(3);
  if (values.length !== names.length) {
    const hint = values.length > names.length ? ' Is its closing slash missing?' : '';
    throw new InputError(`${subject} takes ${names.length} parameters, not ${values.length}.${hint}`, place);
  }
  const parameters: DynamicModel['parameters'] = {};
  names.forEach((name, k) => {
    parameters[name] = fortranNumber(values[k]);
    if (Number.isFinite(parameters[name])) return;
    throw new InputError(`${name} of ${subject} must be a number, not ${quoted(values[k])}.`, place);
  });
  return parameters;
}

class DyrReader {
  readonly notes: CaseNote[] = [];
  /** By the generator's place in the model. */
  readonly dynamics = new Map<number, Dynamics>();

  constructor(
    private readonly network: Network,
    private readonly skipUnknownModels: boolean,
  ) {}

  read(record: DyrRecord): void {
    const { fields, place } = record;
    if (fields.length < 3)
      throw new InputError("a record must begin with a bus, a model's name and a unit's id.", place);
    const model = modelNameOf(fields);
    const bus = /^\d+$/.test(fields[0]) ? String(Number(fields[0])) : fields[0];
    const role = fields[1].toUpperCase() === model ? ROLES.find((each) => library[each].has(model)) : undefined;
    if (!role) return this.skip(describeUnknownModel(model, bus, MODEL_NAMES), place);

    const subject = `${model} at bus ${quoted(bus)}`;
    const parameters = parametersOf(record, subject, library[role].get(model)?.parameters ?? []);
    if (model === 'IEEEG1' && parameters.JBUS !== 0)
      return this.skip(`${subject} drives a second shaft, which is not modelled.`, place);
    this.attach(`G${bus}-${fields[2].toUpperCase() || '1'}`, role, { model, parameters }, place);
  }

  private attach(id: string, role: Role, data: DynamicModel, place: Required<Place>): void {
    const index = indexById(this.network.generators).get(id);
    if (index === undefined) {
      this.notes.push({
        message: `the case has no generator ${quoted(id)}; its ${data.model} was left out.`,
        line: place.line,
      });
      return;
    }
    const dynamics = this.dynamics.get(index) ?? {};
    const earlier = dynamics[role]?.model;
    if (earlier)
      throw new InputError(`generator ${quoted(id)} has two ${role} models, ${earlier} and ${data.model}.`, place);
    this.dynamics.set(index, { ...dynamics, [role]: data });
    if (this.network.generators[index].closed) this.check(id, role, data, place);
  }

  private check(id: string, role: Role, data: DynamicModel, place: Required<Place>): void {
    try {
      tryModel(role, data, `${data.model} of ${quoted(id)}`, this.network);
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.reason, place) : error;
    }
  }

  private skip(reason: string, place: Required<Place>): void {
    if (!this.skipUnknownModels) throw new InputError(`${reason} ${HOW_TO_SKIP}`, place);
    this.notes.push({ message: `${reason} It was left out.`, line: place.line });
  }
}

/** The network with the file's models on its generators, in place of those that they had in the same roles. */
export function readDyr(file: SourceFile, network: Network, { skipUnknownModels = false } = {}): Case {
  const reader = new DyrReader(network, skipUnknownModels);
  const faults: InputError[] = [];
  for (const record of recordsOf(file)) {
    try {
      reader.read(record);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (faults.push(error) === MOST_FAULTS) break;
    }
  }
  throwFaults(faults);
  if (reader.dynamics.size === 0)
    throw new InputError('no record is of a known model on a generator of the case.', { file: file.name });

  const generators = network.generators.map((generator, k) =>
    reader.dynamics.has(k)
      ? { ...generator, dynamics: { ...generator.dynamics, ...reader.dynamics.get(k) } }
      : generator,
  );
  return { network: { ...network, generators: inheritIndex(generators, network.generators) }, notes: reader.notes };
}
