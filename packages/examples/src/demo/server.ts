// Listens on the addresses that it is given, tells its parent where, and stops when the parent lets go.
import { createEchoServer } from './echo.js';

const server = createEchoServer();
const listeners = await Promise.all(process.argv.slice(2).map((address) => server.listen(address)));
process.once('disconnect', () => server.shutdown());
process.send?.(listeners.map(({ address }) => address));
