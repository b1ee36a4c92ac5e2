import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import {
  MessageSecurityMode,
  OPCUACertificateManager,
  OPCUAServer,
  SecurityPolicy,
  type ServerSession,
  WellKnownRoles,
  makeRoles,
} from 'node-opcua';

import { InputError } from '../../engine/errors';
import { reasonOf } from '../../runtime/reason';
import { type Answer, NAMESPACE, type Request, type ServerPlan } from './messages';

const MODES = {
  none: MessageSecurityMode.None,
  sign: MessageSecurityMode.Sign,
  'sign-and-encrypt': MessageSecurityMode.SignAndEncrypt,
};
const POLICIES = [
  SecurityPolicy.Basic256Sha256,
  SecurityPolicy.Aes128_Sha256_RsaOaep,
  SecurityPolicy.Aes256_Sha256_RsaPss,
];

async function openTrustList({ pkiFolder, trustedCertificateFiles }: ServerPlan): Promise<OPCUACertificateManager> {
  const store = new OPCUACertificateManager({ rootFolder: pkiFolder, automaticallyAcceptUnknownCertificate: false });
  await store.initialize();
  for (const file of trustedCertificateFiles) {
    try {
      await store.trustCertificate(new X509Certificate(readFileSync(file)).raw);
    } catch (error) {
      throw new InputError(`this is no certificate that can be trusted: ${reasonOf(error)}`, { file });
    }
  }
  return store;
}

/** Initialised, but not yet listening. Every session needs one of Tieline's users. */
export async function createServer(plan: ServerPlan, ask: (request: Request) => Promise<Answer>): Promise<OPCUAServer> {
  const { host, hostname, port, securityModes, sessions, pkiFolder } = plan;
  const server = new OPCUAServer({
    host,
    hostname,
    port,
    serverInfo: {
      applicationName: { text: 'Tieline' },
      applicationUri: `${NAMESPACE}:${hostname}`,
      productUri: NAMESPACE,
    },
    buildInfo: { productName: 'Tieline', productUri: NAMESPACE },
    securityModes: securityModes.map((mode) => MODES[mode]),
    securityPolicies: securityModes.includes('none') ? [SecurityPolicy.None, ...POLICIES] : POLICIES,
    serverCertificateManager: await openTrustList(plan),
    // It stays empty: a user's certificate names no Tieline user.
    userCertificateManager: new OPCUACertificateManager({
      rootFolder: join(pkiFolder, 'users'),
      disableFileWatchers: true,
    }),
    allowAnonymous: false,
    maxConnectionsPerEndpoint: sessions,
    serverCapabilities: { minSupportedSampleRate: 0, maxSessions: sessions },
    userManager: {
      getUserRoles: () => makeRoles(WellKnownRoles.AuthenticatedUser),
      isValidUserAsync(this: ServerSession, name, secret, done) {
        const [session, address] = [this.nodeId.toString(), this.channel?.remoteAddress ?? ''];
        void ask({ type: 'sign-in', session, name, secret, address }).then((answer) => done(null, answer === 'done'));
      },
    },
  });
  await server.initialize();
  return server;
}
