"""The interop server on gRPC's C core. Arguments: an address, and "tls" or "plain"."""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
import test_service_pb2 as pb

CODES = {code.value[0]: code for code in grpc.StatusCode}


def zeros(size):
    return pb.Payload(body=bytes(size))


def echo_metadata(context):
    received = context.invocation_metadata()
    context.send_initial_metadata([pair for pair in received if pair.key == "x-grpc-test-echo-initial"])
    context.set_trailing_metadata([pair for pair in received if pair.key == "x-grpc-test-echo-trailing-bin"])


def echo_status(request, context):
    if request.response_status.code:
        context.abort(CODES[request.response_status.code], request.response_status.message)


def unary_call(request, context):
    echo_status(request, context)
    if request.response_compressed.value:
        context.set_compression(grpc.Compression.Gzip)
    echo_metadata(context)
    return pb.SimpleResponse(payload=zeros(request.response_size))


def replies_to(request, context):
    echo_status(request, context)
    for wanted in request.response_parameters:
        if not wanted.compressed.value:
            context.disable_next_message_compression()
        yield pb.StreamingOutputCallResponse(payload=zeros(wanted.size))


def streaming_output_call(request, context):
    context.set_compression(grpc.Compression.Gzip)
    return replies_to(request, context)


def streaming_input_call(requests, _context):
    return pb.StreamingInputCallResponse(aggregated_payload_size=sum(len(each.payload.body) for each in requests))


def full_duplex_call(requests, context):
    echo_metadata(context)
    for request in requests:
        yield from replies_to(request, context)


def method(shape, behaviour, request_type):
    return shape(behaviour, request_type.FromString, lambda reply: reply.SerializeToString())


METHODS = {
    "EmptyCall": method(grpc.unary_unary_rpc_method_handler, lambda *_: pb.Empty(), pb.Empty),
    "UnaryCall": method(grpc.unary_unary_rpc_method_handler, unary_call, pb.SimpleRequest),
    "StreamingOutputCall": method(
        grpc.unary_stream_rpc_method_handler, streaming_output_call, pb.StreamingOutputCallRequest
    ),
    "StreamingInputCall": method(
        grpc.stream_unary_rpc_method_handler, streaming_input_call, pb.StreamingInputCallRequest
    ),
    "FullDuplexCall": method(grpc.stream_stream_rpc_method_handler, full_duplex_call, pb.StreamingOutputCallRequest),
}

address, security = sys.argv[1:]
server = grpc.server(ThreadPoolExecutor(8), [grpc.method_handlers_generic_handler("grpc.testing.TestService", METHODS)])
if security == "tls":
    identity = (Path("server.key").read_bytes(), Path("server.pem").read_bytes())
    port = server.add_secure_port(address, grpc.ssl_server_credentials([identity]))
else:
    port = server.add_insecure_port(address)
server.start()
print("listening on", address if address.startswith("unix") else f"tcp:127.0.0.1:{port}", flush=True)
server.wait_for_termination()
