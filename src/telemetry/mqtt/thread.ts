import { hostConnections } from '../threads/host';
import { connectMqtt } from './connection';

hostConnections(connectMqtt);
