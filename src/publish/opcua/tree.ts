// Objects/Tieline: the heartbeat, each study's health and summary, the alarms, and the substations.
import { EventNotifierFlags, type INamespace, type StatusCode, StatusCodes, type UAObject } from 'node-opcua';

import type { Network } from '../../engine/network/network';
import type { AlarmCounts } from '../bulletin';
import type { StudyUpdate } from './messages';
import { STATUS_OF_HEALTH, ShownValue, type Value, addFolder } from './shown-value';
import { Substations } from './substations';

/** A folder's variables, each made when it first has a value. */
class Fields {
  private readonly shown = new Map<string, ShownValue>();

  constructor(
    private readonly folder: UAObject,
    private readonly path: string,
  ) {}

  show(values: Partial<Record<string, Value>>, status: StatusCode, time?: Date): void {
    for (const [name, value] of Object.entries(values)) {
      if (value === null || value === undefined || this.shown.has(name)) continue;
      this.shown.set(name, new ShownValue(this.folder, name, `${this.path}/${name}`, value));
    }
    for (const [name, shown] of this.shown) shown.show(values[name], status, time);
  }
}

export class Tree {
  readonly alarmsFolder: UAObject;
  private readonly studiesFolder: UAObject;
  private readonly heartbeat: ShownValue;
  private readonly alarmCounts: Fields;
  private readonly substations: Substations;
  private readonly studies = new Map<string, { state: Fields; summary: Fields; update: StudyUpdate }>();
  private counts: Partial<AlarmCounts> = {};
  private isHeard = true;

  constructor({ addressSpace }: INamespace, isTraining: boolean) {
    const { objects } = addressSpace.rootFolder;
    const root = addFolder(objects, 'Tieline', 'tieline');
    this.heartbeat = new ShownValue(root, 'heartbeat', 'heartbeat', 0);
    new Fields(root, 'tieline').show({ training: isTraining }, StatusCodes.Good);
    this.studiesFolder = addFolder(root, 'Studies', 'results');
    this.alarmsFolder = addFolder(root, 'Alarms', 'alarms');
    this.alarmsFolder.setEventNotifier(EventNotifierFlags.SubscribeToEvents);
    objects.server.addReference({ referenceType: 'HasEventSource', nodeId: this.alarmsFolder });
    this.alarmCounts = new Fields(this.alarmsFolder, 'alarms');
    this.substations = new Substations(root);
  }

  showModel(network: Network): void {
    this.substations.showModel(network);
  }

  showStudy(update: StudyUpdate): void {
    const { study, health, reason, at, summary } = update;
    const fields = this.studies.get(study) ?? this.addStudy(study);
    this.studies.set(study, { ...fields, update: { ...update, names: undefined } });

    const time = at === null ? undefined : new Date(at);
    const status = this.isHeard ? STATUS_OF_HEALTH[health] : StatusCodes.BadNoCommunication;
    fields.state.show({ health, reason, snapshotTime: time }, this.ownStatus);
    fields.summary.show(summary, status, time);
    this.substations.showValues(update, status, time);
  }

  showAlarmCounts(counts: Partial<AlarmCounts>): void {
    this.counts = counts;
    this.alarmCounts.show(counts, this.ownStatus);
  }

  /** `isHeard` is false once Tieline has fallen silent. */
  beat(isHeard: boolean): void {
    const hasChanged = isHeard !== this.isHeard;
    this.isHeard = isHeard;
    this.heartbeat.show(Math.floor(process.uptime()), this.ownStatus);
    if (!hasChanged) return;
    for (const { update } of [...this.studies.values()]) this.showStudy(update);
    this.showAlarmCounts(this.counts);
  }

  private get ownStatus() {
    return this.isHeard ? StatusCodes.Good : StatusCodes.BadNoCommunication;
  }

  private addStudy(study: string): { state: Fields; summary: Fields } {
    const path = `results/${study}`;
    const folder = addFolder(this.studiesFolder, study, path);
    return {
      state: new Fields(folder, path),
      summary: new Fields(addFolder(folder, 'summary', `${path}/summary`), `${path}/summary`),
    };
  }
}
