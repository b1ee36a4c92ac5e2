import './quiet-stack';

import { hostConnections } from '../threads/host';
import { connectOpcUa } from './connection';

hostConnections(connectOpcUa);
