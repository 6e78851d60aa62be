import type { Omission } from './omit.js';

const CORE = 'packages/core/src';
const TRANSPORT = `${CORE}/transport`;
const MESSAGES = `${TRANSPORT}/messages`;
const CLIENT = 'packages/client/src';
const HEADERS = 'packages/protocol/src/headers';
const WIRE = 'packages/protobuf/src/wire';
const REQUEST_ROLES = '.METHOD .SCHEME .PATH .AUTHORITY .HOST .TE .TIMEOUT .ACCEPT_ENCODING .CONTENT_LENGTH';
const IS_CLIENT = { 'this.#client === undefined': false, 'this.#client !== undefined': true };

/**
 * What `@switchyard/grpc/web` does without in a browser, by source file. The sources are Node's, and serve both ends of
 * a connection; a page is only ever a client. A test fails if a name here is no longer in its file.
 */
export const OMISSIONS: Readonly<Record<string, Readonly<Record<string, Omission>>>> = {
  'the server side of streams, connections and the message protocol': {
    [`${TRANSPORT}/base-stream.ts`]: {
      absent: '#server .close .sendHeaders .flushed .receiveHalfClose #isHalfClosePending #countsWhenDelivered',
      known: IS_CLIENT,
    },
    [`${TRANSPORT}/base-connection.ts`]: { absent: '#server #sealTimer', known: IS_CLIENT },
    [`${MESSAGES}/bodies.ts`]: { absent: '.head' },
    [`${MESSAGES}/inbox.ts`]: { absent: '#serving #head #checkFree #refuseHead #routes .receiveHalfClose' },
    [`${MESSAGES}/stream.ts`]: { absent: '#hasStatus' },
    [`${MESSAGES}/connection.ts`]: {
      absent: 'serving #linger #startLinger',
      known: { 'this.#peerName === "client"': false },
    },
    [`${MESSAGES}/message-transport.ts`]: { absent: '.listen' },
    [`${HEADERS}/header-section.ts`]: {
      absent: `.peek .take ${REQUEST_ROLES} .method .path .authority REQUEST_PSEUDO_HEADERS AUTHORITY`,
    },
    [`${HEADERS}/field.ts`]: { absent: REQUEST_ROLES },
    'transports/websocket/src/provider.ts': { absent: '.listen guard checkOptionNames' },
  },
  'the memory budget and the rate limits, which share a process among strangers': {
    [`${CORE}/memory/partial-message.ts`]: { absent: '#holding .admit #mayAdvance' },
    [`${TRANSPORT}/inbox.ts`]: { absent: '#stream change' },
    [`${TRANSPORT}/base-stream.ts`]: { absent: '#holding .memoryHolding .memoryAccount' },
    [`${TRANSPORT}/base-connection.ts`]: { absent: '#memoryAccount .memoryAccount' },
    [`${MESSAGES}/inbox.ts`]: {
      absent: '.memoryHolding .memoryAccount .admitPartial .countUseless #useless',
      known: { 'this.#unreceipted >= LINK_WINDOW': false, 'id >= ROUTE_SLOTS': false, 'kind !== Kind.ROUTE': true },
    },
    [`${MESSAGES}/stream.ts`]: {
      absent: '.admitPartial .resumeInput #peerCredit',
      known: { 'this.#peerCredit <= 0': false },
    },
    [`${MESSAGES}/outbox.ts`]: { absent: '.memoryHolding' },
    [`${MESSAGES}/connection.ts`]: { absent: '#inFlight .addInFlight .countUseless .isOverrun' },
    [`${MESSAGES}/record-writer.ts`]: { absent: '.addInFlight' },
    [`${CLIENT}/connections/link.ts`]: { absent: '.MEMORY_ACCOUNT' },
    [`${CLIENT}/call/client-call.ts`]: { absent: 'refusalForMemory' },
    [`${CLIENT}/call/kept-requests.ts`]: { known: { 'settings.budget.limit': 512 * 1024 * 1024 } },
    [`${CLIENT}/channel/settings.ts`]: { absent: '.budget defaultPool' },
  },
  'what only plugins need of the base classes: theirs come from @switchyard/grpc/transport': {
    [`${CORE}/buffers/chunk-buffer.ts`]: {
      absent: '.readByte .readUint32 .readInto .readSlice .skip .mark .reset .view #mark',
    },
    [`${TRANSPORT}/base-stream.ts`]: { absent: 'checkMetadata wrongArgument .encode' },
    [`${TRANSPORT}/base-connection.ts`]: { absent: 'wrongArgument' },
    [`${MESSAGES}/message-transport.ts`]: {
      absent: 'OPTIONS checkOptions refuseTls',
      known: { 'options.validate !== undefined': true, 'dial === undefined': false },
    },
    [`${MESSAGES}/client-connection.ts`]: { absent: 'checkLink #linkPeer' },
    [`${MESSAGES}/connection.ts`]: {
      absent: 'isPromiseLike',
      known: { '!ArrayBuffer.isView(frame) || frame.BYTES_PER_ELEMENT !== 1': false },
    },
  },
  'resolvers, balancers, service configs and their retry policies': {
    'registry/src/registry.ts': { absent: 'namesHost isYielding' },
    [`${CLIENT}/connections/subchannel-pool.ts`]: { absent: '.acquire .release .wake .onDemand #subchannels #unused' },
    [`${CLIENT}/channel/settings.ts`]: { absent: '.serviceConfig .balancers .happyEyeballsDelayMs .maxAttempts' },
    [`${CLIENT}/channel/dispatcher.ts`]: {
      absent: '.throttle .onDemand .takesReferences #pacer isCrowded #unconfigured #configureWaiting .isTryingSpares',
      known: {
        'routing.config !== undefined': true,
        'routing?.config === undefined': false,
        'pick.kind === "drop"': false,
      },
    },
    [`${CLIENT}/connections/subchannel.ts`]: {
      absent: '#isResting .onDemand',
      known: { 'this.#schedule.mayDialEarly': false, wasUsed: true },
    },
    [`${CLIENT}/channel/direct-routing.ts`]: { absent: '.onDemand' },
    [`${CLIENT}/call/attempts.ts`]: {
      absent: '#plan #planRetries .throttle .failureToRetry',
      known: { 'this.#running.length > 1': false, 'this.#running.length === 0': true },
    },
    [`${CLIENT}/call/attempt.ts`]: { absent: '#onDone #releasePick', known: { 'this.previousAttempts > 0': false } },
    [`${CLIENT}/call/client-call.ts`]: {
      absent: 'methodConfig #interimTimeout .failureToRetry checkAuthority .authority',
      known: { 'settings.balancers.length > 0': false },
    },
    [`${CLIENT}/config/method-config.ts`]: { absent: 'config' },
  },
  'keepalive, which a page leaves to the server': {
    [`${CLIENT}/connections/link.ts`]: { absent: '.keepalive keepalive #keepalive #pingLessOften .needsCheck' },
    [`${CLIENT}/connections/destination.ts`]: { absent: 'isOtherMachine' },
    [`${CLIENT}/call/attempt.ts`]: { absent: '.needsCheck #stopWaiting' },
  },
  'observers, the debug log and the detection of leaks': {
    [`${CORE}/buffers/chunk-buffer.ts`]: { absent: '#tracked' },
    [`${CORE}/buffers/pool.ts`]: { absent: '#tracked' },
    [`${CLIENT}/open-channel.ts`]: { absent: 'hub .OWNER .START_CALL' },
    [`${CLIENT}/channel/dispatcher.ts`]: { absent: '#hub .scope' },
    [`${CLIENT}/connections/link.ts`]: { absent: 'hub .hub nextId' },
    [`${CLIENT}/connections/subchannel.ts`]: { absent: 'hub' },
    [`${CLIENT}/call/client-call.ts`]: { absent: 'hub .info .scope .observe' },
    [`${CLIENT}/call/attempt.ts`]: { absent: '#info .observe' },
  },
  'messages that travel as objects, or are borrowed, to save a server its copies': {
    [`${CORE}/buffers/chunk-buffer.ts`]: { absent: 'borrow #owner checkReadable' },
    [`${CORE}/buffers/pool.ts`]: { absent: '.retain #checkHeld', known: { '--this.#references > 0': true } },
    [`${CLIENT}/shapes/single-reply.ts`]: { absent: 'lent' },
    [`${CLIENT}/call/hooked-call.ts`]: { absent: '.drop' },
    [`${CORE}/call/hook-lane.ts`]: { absent: '.drop' },
    [`${CORE}/call/message-reader.ts`]: { absent: '#lent' },
    [`${CLIENT}/call/client-call.ts`]: { absent: '.borrowMessages lent' },
    [`${CLIENT}/call/attempts.ts`]: { absent: '.objects' },
    [`${CLIENT}/call/attempt.ts`]: { known: { 'mustCopy && codec.objects': false } },
    [`${CLIENT}/call/replay-buffer.ts`]: { absent: '.objects' },
  },
  'shortcuts that pay only at a server’s rates': {
    [`${CORE}/util/bytes.ts`]: { known: { 'length === source.length': false, 'length > MAX_LOOP_BYTES': true } },
    [`${CORE}/values/metadata-rules.ts`]: {
      absent: 'checkedNames',
      known: { 'checkedNames.size < MAX_CHECKED_NAMES': false },
    },
    [`${WIRE}/writer.ts`]: { absent: '#draftAscii' },
    [`${WIRE}/format.ts`]: { known: { 'length === source.length': false } },
  },
  'which rule of the message protocol a server broke': Object.fromEntries(
    ['bodies', 'inbox', 'stream', 'record-writer'].map((name) => [
      `${MESSAGES}/${name}.ts`,
      { sameArgument: { Violation: 'a record that breaks the protocol' } },
    ]),
  ),
  'descriptors, which only reflection and JSON read': {
    [`${WIRE}/descriptors.ts`]: { absent: 'file seen' },
  },
  'what fetch has already checked of HTTP': {
    [`${HEADERS}/header-section.ts`]: { absent: '.isOversized #hasRegularField' },
    [`${HEADERS}/response-reader.ts`]: {
      absent: '.isOversized',
      known: { 'section.isResponse': true, 'section.isTrailers': true, '/^1\\d\\d$/.test(httpStatus)': false },
    },
  },
  'what only Node has: streams, tls(), and timers that keep a process alive': {
    [`${CORE}/call/message-iterator.ts`]: { absent: 'isNodeStream' },
    [`${CORE}/util/timer.ts`]: { absent: '#holdsProcess .holdProcess' },
    'transports/web/src/client/provider.ts': {
      absent: 'hasTlsOptions',
      known: { 'kind === "tls" && !isSecure': false },
    },
    'transports/websocket/src/platform.web.ts': { absent: 'hasTlsOptions' },
    'transports/websocket/src/provider.ts': { absent: 'checkPlain needsTls' },
    [`${CLIENT}/channel/dispatcher.ts`]: { absent: '.holdProcess processHold' },
    [`${CLIENT}/connections/destination.ts`]: { absent: 'serverName' },
    [`${CORE}/values/statuses.ts`]: { absent: 'isForeign' },
    [`${CLIENT}/client.ts`]: { known: { 'bind.length < 2': false } },
  },
};
