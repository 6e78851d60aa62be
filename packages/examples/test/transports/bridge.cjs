// Joins its standard streams to a Unix socket, as `ssh host nc` would to a distant one.
const socket = require('node:net').connect(process.argv[2]);
process.stdin.pipe(socket).pipe(process.stdout);
socket.on('close', () => process.stdin.destroy()).on('error', () => {});
process.stdout.on('error', () => process.exit());
