// Plays one scenario on one implementation, and records what each end is told, in order.
import { promisify } from 'node:util';
import { bind, deferred, definition, metadataOf } from './support.js';

const shown = (metadata) => JSON.stringify(metadata.get('x-mark'));

/** A difference that the manual states. */
const asLostConnection = (line) =>
  line.replace('1 Call cancelled', '14 Connection dropped').replace(/^onReceiveStatus 1$/, 'onReceiveStatus 14');

/** Each step waits for the one before, so that the order of events does not depend on the machine's speed. */
export async function play(grpc, scenario, deadlineMs = 50) {
  const logs = { client: [], server: [] };
  const [answered, heard, released] = [deferred(), deferred(), deferred()];
  const stage = { grpc, scenario, logs, answered, heard, released };
  const server = new grpc.Server({ interceptors: scenario.intercepted ? [serverInterceptor(stage)] : [] });
  server.addService(definition, { [scenario.shape]: (call, callback) => handle(stage, call, callback) });
  const port = await bind(server, '127.0.0.1:0', grpc.ServerCredentials.createInsecure());
  const Client = grpc.makeClientConstructor(definition, 'Echo');
  const interceptors = scenario.intercepted ? [clientInterceptor(stage)] : [];
  const client = new Client(`127.0.0.1:${port}`, grpc.credentials.createInsecure(), { interceptors });
  await promisify(client.waitForReady).call(client, Number.POSITIVE_INFINITY);

  const { call, ended } = startCall(
    stage,
    client,
    scenario.ending === 'deadline' ? { deadline: Date.now() + deadlineMs } : {},
  );
  const isOnTime = await Promise.race([Promise.all([answered, heard]).then(() => true), ended.then(() => false)]);
  if (isOnTime) {
    await end(stage, server, call, await answered);
    await Promise.all([ended, released]);
    for (let turn = 0; turn < 3; turn++) await new Promise(setImmediate);
  }
  client.close();
  server.forceShutdown();
  if (isOnTime)
    return scenario.ending === 'forceShutdown' ? { ...logs, client: logs.client.map(asLostConnection) } : logs;
  if (scenario.ending === 'deadline') return play(grpc, scenario, deadlineMs * 2);
  throw new Error(`The call ended early: ${JSON.stringify(logs)}`);
}

async function end({ grpc, scenario }, server, call, served) {
  const trailers = metadataOf({ 'x-mark': 'last' }, grpc);
  const succeed = () => (served.callback ? served.callback(null, { n: 7 }, trailers) : served.call.end(trailers));
  const fail = (error) => (served.callback ? served.callback(error) : served.call.emit('error', error));
  const endings = {
    success: succeed,
    status: () => fail({ code: scenario.code, details: 'refusé, 100%', metadata: trailers }),
    error: () => fail(new Error('plain')),
    cancel: () => call.cancel(),
    deadline() {},
    tryShutdown: () => Promise.all([promisify(server.tryShutdown).call(server), succeed()]),
    forceShutdown: () => server.forceShutdown(),
  };
  await endings[scenario.ending]();
}

function handle({ grpc, scenario, logs, answered, released }, call, callback) {
  const log = (text) => logs.server.push(text);
  log(`handler ${call.getPath()} ${shown(call.metadata)} ${call.request?.n}`);
  for (const event of ['finish', 'close', 'error']) call.on(event, () => log(event));
  call.on('cancelled', () => released.resolve(log(`cancelled ${call.cancelled}`)));
  const answer = () => {
    if (scenario.sendsHeaders) call.sendMetadata(metadataOf({ 'x-mark': 'first' }, grpc));
    for (let n = 0; !callback && n < scenario.replies; n++) call.write({ n });
    answered.resolve({ call, callback });
  };
  if (call.request) return answer();
  // Whether grpc-js ends requests that the client never ended depends on which of its timers and packets comes first.
  if (scenario.halfCloses) call.on('end', () => log('end'));
  call.on('data', ({ n }) => log(`data ${n}`) && !scenario.halfCloses && n === scenario.requests - 1 && answer());
  if (scenario.halfCloses) call.on('end', answer);
}

function startCall({ grpc, scenario, logs, heard }, client, options) {
  const log = (text) => logs.client.push(text);
  const { requestStream, responseStream } = client[scenario.shape];
  const describe = ({ code, details, metadata }) =>
    `${code} ${details.replace(/^(Deadline exceeded).*/, '$1')} ${shown(metadata)}`;
  const callback = (error, reply) =>
    log(error ? `callback ${error.constructor.name} ${describe(error)}` : `callback ${reply.n}`);
  const args = [metadataOf({ 'x-mark': 'asked' }, grpc), options];
  const call = client[scenario.shape](
    ...(requestStream ? [] : [{ n: 5 }]),
    ...args,
    ...(responseStream ? [] : [callback]),
  );

  const replies = responseStream ? scenario.replies : 0;
  const ended = deferred();
  if (replies === 0 && !scenario.sendsHeaders) heard.resolve();
  call.on('metadata', (headers) => log(`metadata ${shown(headers)}`) && replies === 0 && heard.resolve());
  call.on('status', (status) => ended.resolve(log(`status ${describe(status)}`)));
  call.on('error', (error) => log(`error ${describe(error)}`));
  if (responseStream) {
    call.on('data', ({ n }) => log(`data ${n}`) && n === replies - 1 && heard.resolve());
    for (const event of ['end', 'close']) call.on(event, () => log(event));
  }
  for (let n = 0; requestStream && n < scenario.requests; n++) call.write({ n });
  if (requestStream && scenario.halfCloses) call.end();
  return { call, ended };
}

const passing = (log, name) => (value, next) => {
  log.push(`${name} ${value?.n ?? value?.code ?? (value === null ? 'null' : '')}`);
  next(value);
};

function clientInterceptor({ grpc, logs: { client } }) {
  const hooks = (...names) => Object.fromEntries(names.map((name) => [name, passing(client, name)]));
  return (options, nextCall) =>
    new grpc.InterceptingCall(nextCall(options), {
      start: (metadata, _listener, next) =>
        next(metadata, hooks('onReceiveMetadata', 'onReceiveMessage', 'onReceiveStatus')),
      cancel: (next) => next(client.push('cancel')),
      ...hooks('sendMessage'),
    });
}

function serverInterceptor({ grpc, logs: { server } }) {
  const hooks = (...names) => Object.fromEntries(names.map((name) => [name, passing(server, name)]));
  return (_method, call) =>
    new grpc.ServerInterceptingCall(call, {
      start: (next) =>
        next({ ...hooks('onReceiveMetadata', 'onReceiveMessage'), onCancel: () => server.push('onCancel') }),
      ...hooks('sendMetadata', 'sendMessage', 'sendStatus'),
    });
}
