import provider from '../../src/transports/exec.js';
import { serveWhere } from './where.js';

await serveWhere(provider, 'exec:-');
