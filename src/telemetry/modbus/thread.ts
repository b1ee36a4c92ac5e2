import { hostConnections } from '../threads/host';
import { connectModbus } from './connection';

hostConnections(connectModbus);
