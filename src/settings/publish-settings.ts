// Where results and alarms go, besides HTTP. An output that is left out is off.
import { z } from 'zod';

import { BYTE_ORDERS } from '../telemetry/link-settings';
import { count, listener, text, tlsSchema } from './fields';

const topicLevel = text.regex(/^[^/+#]+$/, 'cannot hold /, + or #');

const opcUaSchema = z.strictObject({
  ...listener(4840),
  /** The name by which clients reach this machine. Left out, `host`, or the machine's own name if that is any address. */
  hostname: text.optional(),
  securityModes: z
    .array(z.enum(['none', 'sign', 'sign-and-encrypt']))
    .min(1)
    .default(['sign-and-encrypt']),
  /** Clients' certificates to trust, besides those in the data folder's trust list. */
  trustedCertificateFiles: z.array(text).default([]),
  sessions: count.default(100),
});

const outsideBrokerSchema = z.strictObject({
  url: text
    .regex(/^(mqtt|ws)s?:\/\//, 'must be a URL such as mqtts://host:8883')
    .regex(/^[^@]*$/, 'cannot hold a user name or password: give them as username and password'),
  version: z.literal(['3.1.1', '5', 5]).default('3.1.1'),
  username: text.optional(),
  password: z.string().optional(),
  caFile: text.optional(),
  certificateFile: text.optional(),
  keyFile: text.optional(),
  keepAliveS: z.int().min(1).max(65_535).default(10),
});

const mqttSchema = z
  .strictObject({
    embedded: z.strictObject({ ...listener(1883), tls: tlsSchema.optional() }).optional(),
    outside: outsideBrokerSchema.optional(),
    prefix: text.regex(/^[^/+#$][^+#]*(?<!\/)$/, 'must be a topic with no + or #').default('tieline'),
    /** The studies whose values for each element are published. */
    values: z.array(text).default(['dispatch']),
    sparkplug: z.strictObject({ groupId: topicLevel, nodeId: topicLevel.default('tieline') }).optional(),
  })
  .refine(({ embedded, outside }) => embedded ?? outside, 'give embedded, outside or both');

const modbusSchema = z.strictObject({
  ...listener(5020),
  /** Left out, the map is made from the model, and moves when the model does. */
  mapFile: text.optional(),
  byteOrder: z.enum(BYTE_ORDERS).default('abcd'),
});

export const publishSchema = z.strictObject({
  opcua: opcUaSchema.optional(),
  mqtt: mqttSchema.optional(),
  modbus: modbusSchema.optional(),
});

export type OpcUaOutputSettings = z.infer<typeof opcUaSchema>;
export type MqttOutputSettings = z.infer<typeof mqttSchema>;
export type OutsideBroker = z.infer<typeof outsideBrokerSchema>;
export type ModbusOutputSettings = z.infer<typeof modbusSchema>;
