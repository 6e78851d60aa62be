import { Duplex } from 'node:stream';
import * as grpc from '@grpc/grpc-js';
import type { HandlerContext } from '@switchyard/server';
import { toGrpcJsMetadata } from '../metadata.js';

type GrpcJsServerCall = grpc.ServerUnaryCall<unknown, unknown>;

function discard(): void {}

/** As in a grpc-js server on which the recording of ORCA metrics is off. */
const UNUSED_METRICS = {
  recordRequestCostMetric: discard,
  recordUtilizationMetric: discard,
  recordNamedMetric: discard,
  recordCPUUtilizationMetric: discard,
  recordMemoryUtilizationMetric: discard,
  recordApplicationUtilizationMetric: discard,
  recordQpsMetric: discard,
  recordEpsMetric: discard,
};

/** What a grpc-js handler can ask about its call. */
export abstract class SurfaceCall extends Duplex {
  cancelled = false;
  readonly metadata: grpc.Metadata;
  protected readonly context: HandlerContext;

  constructor(context: HandlerContext) {
    // With autoDestroy, a `for await` over the requests would close the writing side too.
    // A request that waits in the stream's buffer counts against the server's memory only until the next is read.
    super({ objectMode: true, autoDestroy: false, readableHighWaterMark: 1 });
    this.context = context;
    this.metadata = toGrpcJsMetadata(context.metadata, grpc.Metadata);
  }

  /** `host:port` over TCP, as in grpc-js, and otherwise the address with its type. */
  getPeer(): string {
    return this.context.peer.address.replace(/^tcp:/, '');
  }

  getDeadline(): grpc.Deadline {
    return this.context.deadline?.getTime() ?? Number.POSITIVE_INFINITY;
  }

  getPath(): string {
    return this.context.method.path;
  }

  getHost(): string {
    return this.context.authority;
  }

  getAuthContext(): ReturnType<GrpcJsServerCall['getAuthContext']> {
    const { address, certificate, securityLevel } = this.context.peer;
    if (certificate) return { transportSecurityType: 'ssl', sslPeerCertificate: certificate.toLegacyObject() };
    return address.startsWith('tcp:') && securityLevel === 'privacy' ? { transportSecurityType: 'ssl' } : {};
  }

  getMetricsRecorder(): typeof UNUSED_METRICS {
    return UNUSED_METRICS;
  }
}
