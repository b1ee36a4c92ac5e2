// The client's certificate, its trust list and its user.
import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';

import {
  MessageSecurityMode,
  OPCUACertificateManager,
  type OPCUAClientOptions,
  SecurityPolicy,
  type UserIdentityInfo,
  UserTokenType,
} from 'node-opcua';

import { reasonOf } from '../../runtime/reason';
import { Serial } from '../../runtime/serial';
import type { OpcUaSettings } from '../link-settings';

const MODES = {
  none: MessageSecurityMode.None,
  sign: MessageSecurityMode.Sign,
  'sign-and-encrypt': MessageSecurityMode.SignAndEncrypt,
};
const CERTIFICATE_DAYS = 3650;

/** From PEM or DER. */
function certificateIn(file: string): Buffer {
  const bytes = readFileSync(file);
  try {
    return new X509Certificate(bytes).raw;
  } catch {
    throw new Error(`${file} is not a certificate`);
  }
}

/** The trust list is read again at each attempt, so a certificate that is added or removed needs no restart. */
async function openStore(folder: string): Promise<OPCUACertificateManager> {
  const store = new OPCUACertificateManager({ rootFolder: folder, disableFileWatchers: true });
  await store.initialize();
  return store;
}

async function ownCertificate(store: OPCUACertificateManager): Promise<{ file: string; applicationUri: string }> {
  const file = join(store.rootDir, 'own', 'certs', 'client_certificate.pem');
  const applicationUri = `urn:${hostname()}:tieline:links`;
  try {
    const named = /URI:([^,]+)/.exec(new X509Certificate(readFileSync(file)).subjectAltName ?? '');
    return { file, applicationUri: named?.[1] ?? applicationUri };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT')
      throw new Error(`${file}: ${reasonOf(error)}`, { cause: error });
  }
  await store.createSelfSignedCertificate({
    applicationUri,
    subject: '/CN=Tieline links',
    dns: [hostname()],
    startDate: new Date(Date.now() - 86_400_000),
    validity: CERTIFICATE_DAYS,
    outputFile: file,
  });
  return { file, applicationUri };
}

export interface Security {
  options: OPCUAClientOptions;
  store: OPCUACertificateManager;
}

const preparations = new Serial();

/** Links take turns, so that only the first makes the key and the certificate. */
export function prepareSecurity(link: OpcUaSettings, folder: string): Promise<Security> {
  return preparations.run(async () => {
    const store = await openStore(folder);
    const { file, applicationUri } = await ownCertificate(store);
    for (const trusted of link.trustedCertificateFiles) await store.trustCertificate(certificateIn(trusted));
    const options = {
      applicationName: 'Tieline',
      applicationUri,
      certificateFile: file,
      clientCertificateManager: store,
      securityMode: MODES[link.securityMode],
      securityPolicy: link.securityMode === 'none' ? SecurityPolicy.None : SecurityPolicy[link.securityPolicy],
    };
    return { options, store };
  });
}

export function userIdentity({
  username,
  password,
  userCertificateFile,
  userKeyFile,
}: OpcUaSettings): UserIdentityInfo {
  if (username !== undefined) return { type: UserTokenType.UserName, userName: username, password: password ?? '' };
  if (userCertificateFile === undefined || userKeyFile === undefined) return { type: UserTokenType.Anonymous };
  return {
    type: UserTokenType.Certificate,
    certificateData: certificateIn(userCertificateFile),
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- node-opcua does not export what makes its successor.
    privateKey: readFileSync(userKeyFile, 'utf8'),
  };
}

/** Turns the stack's word on a certificate into what to do about it. */
export function explainRefusal(error: unknown, folder: string): string {
  const message = reasonOf(error);
  if (message.includes('server Certificate verification failed')) {
    const code = /Bad\w+/.exec(message)?.[0] ?? 'refused';
    return `the server's certificate is not trusted (${code}): check it, and move it from ${join(folder, 'rejected')} to ${join(folder, 'trusted', 'certs')}`;
  }
  if (/BadSecurityChecksFailed|BadCertificateUntrusted|rejected by server/.test(message)) {
    return `the server may not trust Tieline's certificate, which is in ${join(folder, 'own', 'certs')}: ${message}`;
  }
  return message;
}
