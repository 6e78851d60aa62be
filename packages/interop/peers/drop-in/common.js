// Loads grpc-js only when asked to, since a tracer must be in place before that.
const { promisify } = require('node:util');

exports.loadEcho = () => require('@grpc/proto-loader').loadSync('echo.proto', { defaults: true });

/** Starts a server on loopback, to which `furnish` adds its services. */
exports.serve = async (furnish, credentials = require('@grpc/grpc-js').ServerCredentials.createInsecure()) => {
  const server = new (require('@grpc/grpc-js').Server)();
  furnish(server);
  const port = await promisify(server.bindAsync).call(server, '127.0.0.1:0', credentials);
  return { address: `127.0.0.1:${port}`, stop: () => server.forceShutdown() };
};

/** A Google client that has these looks for no credentials of its own. */
exports.googleOptions = () => {
  const authClient = new (require('google-auth-library').OAuth2Client)();
  authClient.setCredentials({ access_token: 'invented', expiry_date: Date.now() + 3_600_000 });
  return { projectId: 'example', authClient };
};

/** A program that runs out of work before its end prints nothing. */
exports.run = (program) => program().then(() => console.log(`done on ${require('@grpc/grpc-js/package.json').name}`));
