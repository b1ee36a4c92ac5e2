// An OPC UA server with a variable for each point.
import '../../../telemetry/opcua/quiet-stack';

import { join } from 'node:path';

import {
  DataType,
  MessageSecurityMode,
  type Namespace,
  OPCUACertificateManager,
  OPCUAServer,
  SecurityPolicy,
  StatusCodes,
  type UAObject,
  type UAVariable,
  Variant,
} from 'node-opcua';

import { isSetPoint, isStatus } from '../../../telemetry/point';
import { FIELD_NAMESPACE } from '../wiring';
import {
  type DeviceServer,
  isWithinBounds,
  LOOPBACK,
  type Scan,
  type ServedPoint,
  type ServerPlan,
  type SetPoint,
  type StartServer,
} from './device-server';

/** A folder checks each new child against all the others. */
const POINTS_PER_FOLDER = 100;

interface Meter {
  index: number;
  variable: UAVariable;
  dataType: DataType;
  shown?: number;
}

function createServer({ port, dataFolder }: ServerPlan): OPCUAServer {
  const store = (name: string) =>
    new OPCUACertificateManager({ rootFolder: join(dataFolder, 'pki', name), disableFileWatchers: true });
  const certificates = store('field');
  return new OPCUAServer({
    host: LOOPBACK,
    hostname: LOOPBACK,
    port,
    serverInfo: { applicationName: { text: 'Tieline simulated field' }, applicationUri: `${FIELD_NAMESPACE}:server` },
    securityModes: [MessageSecurityMode.None],
    securityPolicies: [SecurityPolicy.None],
    serverCertificateManager: certificates,
    userCertificateManager: certificates,
    // Sessions of a link that was cut live on until they time out.
    serverCapabilities: { minSupportedSampleRate: 0, maxSessions: 100 },
  });
}

class OpcUaDevices implements DeviceServer {
  private readonly meters: Meter[] = [];
  private isStarted = false;

  constructor(
    private readonly server: OPCUAServer,
    points: ServedPoint[],
    private readonly onSetPoint: (setPoint: SetPoint) => void,
  ) {
    const { addressSpace } = server.engine;
    if (!addressSpace) throw new Error('the OPC UA server has no address space');
    const namespace = addressSpace.registerNamespace(FIELD_NAMESPACE);
    for (let first = 0; first < points.length; first += POINTS_PER_FOLDER) {
      const folder = namespace.addFolder(addressSpace.rootFolder.objects, { browseName: `Points from ${first + 1}` });
      for (const point of points.slice(first, first + POINTS_PER_FOLDER)) this.add(point, namespace, folder);
    }
  }

  async listen(): Promise<number> {
    await (this.isStarted ? this.server.resumeEndPoints() : this.server.start());
    this.isStarted = true;
    return this.server.endpoints[0].port;
  }

  async unplug(): Promise<void> {
    const suspended = this.server.suspendEndPoints();
    for (const channel of this.server.endpoints[0].getChannels()) channel.abruptlyInterrupt();
    await suspended;
  }

  show({ time, readings }: Scan): void {
    const sourceTime = new Date(time);
    for (const meter of this.meters) {
      const { index, variable, dataType, shown } = meter;
      const value = readings[index];
      if (Object.is(value, shown)) continue;
      meter.shown = value;
      if (Number.isNaN(value))
        variable.setValueFromSource({ dataType, value: 0 }, StatusCodes.BadSensorFailure, sourceTime);
      else variable.setValueFromSource({ dataType, value }, StatusCodes.Good, sourceTime);
    }
  }

  private add(point: ServedPoint, namespace: Namespace, folder: UAObject): void {
    const { id, index, address, quantity } = point;
    const dataType = isStatus(quantity) ? DataType.Byte : DataType.Double;
    const node = {
      componentOf: folder,
      browseName: { name: id, namespaceIndex: namespace.index },
      nodeId: address,
      dataType,
    };
    if (!isSetPoint(quantity)) {
      const variable = namespace.addVariable({ ...node, minimumSamplingInterval: 0, accessLevel: 'CurrentRead' });
      this.meters.push({ index, variable, dataType });
      return;
    }
    let last = 0;
    const set = ({ value }: Variant) => {
      if (typeof value !== 'number' || !isWithinBounds(point, value)) return StatusCodes.BadOutOfRange;
      last = value;
      this.onSetPoint({ index, value });
      return StatusCodes.Good;
    };
    namespace.addVariable({
      ...node,
      minimumSamplingInterval: 1000,
      value: { get: () => new Variant({ dataType, value: last }), set },
    });
  }
}

export const startServer: StartServer = async (plan, onSetPoint) => {
  const server = createServer(plan);
  await server.initialize();
  return new OpcUaDevices(server, plan.points, onSetPoint);
};
