// A plain node-opcua server: `opcua-server.mjs OPTIONS`, in JSON. Each line on stdin sets a variable.
import { join } from 'node:path';
import { createInterface } from 'node:readline';

import { DataType, OPCUACertificateManager, OPCUAServer, StatusCodes, VariantArrayType } from 'node-opcua';

const { port, folder, mw = 10, meters = 0, namespacesBefore = 0 } = JSON.parse(process.argv[2]);
const store = (name) => new OPCUACertificateManager({ rootFolder: join(folder, name) });

const server = new OPCUAServer({
  host: '127.0.0.1',
  hostname: '127.0.0.1',
  port,
  serverCertificateManager: store('applications'),
  userCertificateManager: store('users'),
  userManager: { isValidUser: (name, password) => name === 'ems' && password === 'right password' },
  serverCapabilities: {
    minSupportedSampleRate: 0,
    maxSessions: 100,
    operationLimits: { maxMonitoredItemsPerCall: 400 },
  },
});
await server.initialize();

const { addressSpace } = server.engine;
for (let k = 0; k < namespacesBefore; k++) addressSpace.registerNamespace(`urn:other:${k}`);
const namespace = addressSpace.registerNamespace('urn:plant');
const variables = {};

function add(name, type, value) {
  const variable = namespace.addVariable({
    browseName: name,
    nodeId: `s=${name}`,
    dataType: type,
    minimumSamplingInterval: 0,
  });
  const variant = (each) => ({ dataType: DataType[type], arrayType: VariantArrayType.Scalar, value: each });
  variables[name] = (each, status = 'Good', time = Date.now()) =>
    variable.setValueFromSource(variant(each), StatusCodes[status], new Date(time));
  variables[name](value);
  return variable;
}

add('MW', 'Double', mw);
add('Closed', 'Boolean', true);
add('Energy', 'Int64', [0xffff_ffff, 0xffff_fffd]);
add('Name', 'String', 'North');
for (let k = 0; k < meters; k++) add(`M${k}`, 'Float', k);
for (const type of ['Float', 'Int16']) {
  add(`Order${type}`, type, 0).on('value_changed', ({ value }) => console.log(`order ${type} ${value.value}`));
}

server.on('session_activated', (_session, token) => console.log(`signed in with ${token.constructor.name}`));
createInterface({ input: process.stdin })
  .on('line', (line) => {
    const { name, value, status, time, state } = JSON.parse(line);
    if (state === undefined) variables[name](value, status, time);
    else server.engine.setServerState(state);
  })
  .on('close', () => process.exit());
await server.start();
console.log('ready');
