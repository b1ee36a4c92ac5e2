// To be imported before node-opcua, by each thread that uses it.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const load = createRequire(__filename);

// On Node 20 the stack makes a 4,096-bit RSA key whenever it is loaded, only to warn that an obsolete padding is off.
// That takes seconds of processor time, and holds up the end of the process.
const secureChannel = createRequire(load.resolve('node-opcua')).resolve('node-opcua-secure-channel');
Object.assign(load(join(dirname(secureChannel), 'verify_pcks1.js')) as object, {
  testRSAPKCS1V15_EncryptDecrypt: () => undefined,
});

// Its warnings go to stdout, which belongs to the command. What matters comes back as an error.
const { setErrorLogger, setWarningLogger } = load('node-opcua') as typeof import('node-opcua');
setWarningLogger(() => undefined);
setErrorLogger(() => undefined);
