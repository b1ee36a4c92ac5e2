// The `links` of the settings file. Secrets arrive here resolved, and paths are used as they are given.
import { z } from 'zod';

import { id } from '../engine/network/fields';

const text = z.string().min(1);
const milliseconds = z.int().min(1).max(3_600_000);
const seconds = z.number().positive().max(2_000_000);

const url = (schemes: string[], example: string) =>
  z
    .string()
    .refine((value) => URL.canParse(value) && schemes.includes(new URL(value).protocol.slice(0, -1)), {
      error: `must be a URL such as ${example}`,
      abort: true,
    })
    .refine((value) => !new URL(value).username && !new URL(value).password, {
      error: 'cannot hold a user name or password: give them as username and password',
    });

const everyLink = {
  id,
  /** For the points that give no stale time. */
  staleS: seconds.default(30),
  timeoutMs: milliseconds.default(5000),
  /** The pause before a new attempt doubles from the first of these to the second. */
  reconnectMinMs: milliseconds.default(250),
  reconnectMaxMs: milliseconds.default(10_000),
};

const opcUaEndpoint = url(['opc.tcp'], 'opc.tcp://host:4840');

const opcUaSchema = z
  .strictObject({
    ...everyLink,
    protocol: z.literal('opcua'),
    endpoint: opcUaEndpoint,
    standbyEndpoint: opcUaEndpoint.optional(),
    /** The namespace URI of the addresses that name none. */
    namespace: text.optional(),
    securityMode: z.enum(['none', 'sign', 'sign-and-encrypt']).default('sign-and-encrypt'),
    securityPolicy: z
      .enum(['Basic256Sha256', 'Aes128_Sha256_RsaOaep', 'Aes256_Sha256_RsaPss'])
      .default('Basic256Sha256'),
    /** Servers' certificates to trust, besides those in the data folder's trust list. */
    trustedCertificateFiles: z.array(text).default([]),
    username: text.optional(),
    password: z.string().optional(),
    userCertificateFile: text.optional(),
    userKeyFile: text.optional(),
    publishingMs: milliseconds.max(10_000).default(50),
    /** 0 asks for every change. */
    samplingMs: z.int().min(0).max(3_600_000).default(0),
    itemsPerCall: z.int().min(1).max(10_000).default(1000),
  })
  .refine(
    (link) => (link.username === undefined) === (link.password === undefined),
    'username and password go together',
  )
  .refine((link) => !link.userCertificateFile === !link.userKeyFile, 'userCertificateFile and userKeyFile go together')
  .refine((link) => !(link.username && link.userCertificateFile), 'give a username or a userCertificateFile, not both');

export const BYTE_ORDERS = ['abcd', 'cdab', 'badc', 'dcba'] as const;

const everyModbusLink = {
  ...everyLink,
  timeoutMs: milliseconds.default(1000),
  pollMs: milliseconds.default(1000),
  /** For blocks that hold a breaker's status. */
  statusPollMs: milliseconds.default(100),
  /** The number that the point list gives to a table's first register. */
  firstRegister: z.literal([0, 1]).default(0),
  /** For the addresses that give none. */
  byteOrder: z.enum(BYTE_ORDERS).default('abcd'),
  maxBlockRegisters: z.int().min(4).max(125).default(125),
  /** How many unused registers one read may span. */
  maxGapRegisters: z.int().min(0).max(124).default(8),
};

const modbusTcpSchema = z.strictObject({
  ...everyModbusLink,
  protocol: z.literal('modbus-tcp'),
  host: text,
  port: z.int().min(1).max(65_535).default(502),
});

const modbusRtuSchema = z.strictObject({
  ...everyModbusLink,
  protocol: z.literal('modbus-rtu'),
  device: text,
  baudRate: z.int().positive().default(19_200),
  parity: z.enum(['none', 'even', 'odd']).default('even'),
  stopBits: z.literal([1, 2]).default(1),
});

const mqttSchema = z
  .strictObject({
    ...everyLink,
    protocol: z.literal('mqtt'),
    url: url(['mqtt', 'mqtts', 'ws', 'wss'], 'mqtts://host:8883'),
    version: z.literal(['3.1.1', '5', 5]).default('3.1.1'),
    clientId: text.optional(),
    username: text.optional(),
    password: z.string().optional(),
    caFile: text.optional(),
    certificateFile: text.optional(),
    keyFile: text.optional(),
    qos: z.literal([0, 1, 2]).default(1),
    keepAliveS: z.int().min(1).max(65_535).default(10),
    /** Announces Tieline as this Sparkplug host application, for edge nodes that wait for their primary host. */
    sparkplugHostId: text.regex(/^[^/+#]+$/, 'cannot hold /, + or #').optional(),
    /** The fields of a JSON payload that give the time and quality of the values beside or below them. */
    timeField: text.default('timestamp'),
    qualityField: text.default('quality'),
  })
  .refine((link) => !link.certificateFile === !link.keyFile, 'certificateFile and keyFile go together')
  .refine(
    (link) => !(link.caFile ?? link.certificateFile) || /^(mqtts|wss):/i.test(link.url),
    'certificates need a url that starts with mqtts:// or wss://',
  );

const linkSchema = z
  .discriminatedUnion('protocol', [opcUaSchema, modbusTcpSchema, modbusRtuSchema, mqttSchema])
  .refine((link) => !('pollMs' in link) || link.pollMs < 1000 * link.staleS, {
    path: ['pollMs'],
    error: 'must be shorter than staleS, or the values would go stale between polls',
  });

export const linksSchema = z.array(linkSchema).superRefine((links, context) => {
  links.forEach((link, k) => {
    if (links.findIndex((other) => other.id.toLowerCase() === link.id.toLowerCase()) === k) return;
    context.addIssue({ code: 'custom', path: [k, 'id'], message: 'another link has this id' });
  });
});

export type LinkSettings = z.infer<typeof linkSchema>;
/** A link as one writes it, with the defaults left out. */
export type LinkInput = z.input<typeof linkSchema>;
export type OpcUaSettings = z.infer<typeof opcUaSchema>;
export type ModbusSettings = z.infer<typeof modbusTcpSchema | typeof modbusRtuSchema>;
export type MqttSettings = z.infer<typeof mqttSchema>;
