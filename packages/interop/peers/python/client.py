"""The interop cases on gRPC's C core. Arguments: a target, "tls" or "plain", and the names of cases.

Prints a JSON object that maps each name to "passed" or to a traceback.
Python can compress only whole calls, and is not told which replies were compressed.
"""

import json
import sys
import traceback
from pathlib import Path
from queue import SimpleQueue

import grpc
import test_service_pb2 as pb

target, security, *names = sys.argv[1:]
if security == "tls":
    channel = grpc.secure_channel(target, grpc.ssl_channel_credentials(Path("ca.pem").read_bytes()))
else:
    channel = grpc.insecure_channel(target)


def method(shape, name, reply_type, service="TestService"):
    return shape(f"/grpc.testing.{service}/{name}", lambda request: request.SerializeToString(), reply_type.FromString)


unary = method(channel.unary_unary, "UnaryCall", pb.SimpleResponse)
download = method(channel.unary_stream, "StreamingOutputCall", pb.StreamingOutputCallResponse)
upload = method(channel.stream_unary, "StreamingInputCall", pb.StreamingInputCallResponse)
duplex = method(channel.stream_stream, "FullDuplexCall", pb.StreamingOutputCallResponse)

Code = grpc.StatusCode
GZIP = grpc.Compression.Gzip
REQUEST_SIZES = [27182, 8, 1828, 45904]
REPLY_SIZES = [31415, 9, 2653, 58979]


def zeros(size):
    return {"body": bytes(size)}


def large(**fields):
    return pb.SimpleRequest(payload=zeros(271828), response_size=314159, **fields)


def exchange(request_size, reply_size):
    return pb.StreamingOutputCallRequest(payload=zeros(request_size), response_parameters=[{"size": reply_size}])


def open_requests():
    """A queue, and the request stream that it feeds until it is given None."""
    queue = SimpleQueue()
    return queue, iter(queue.get, None)


def expect(actual, expected):
    if actual != expected:
        raise AssertionError(f"got {actual!r}, expected {expected!r}")


def expect_zeros(replies, sizes):
    bodies = [reply.payload.body for reply in replies]
    expect([len(body) for body in bodies], sizes)
    expect(all(body == bytes(len(body)) for body in bodies), True)


def empty_unary():
    expect(method(channel.unary_unary, "EmptyCall", pb.Empty)(pb.Empty()), pb.Empty())


def large_unary():
    expect_zeros([unary(large())], [314159])


def client_compressed_unary():
    expect(unary.future(large(expect_compressed={"value": True})).code(), Code.INVALID_ARGUMENT)
    expect_zeros([unary(large(expect_compressed={"value": True}), compression=GZIP)], [314159])
    expect_zeros([unary(large(expect_compressed={"value": False}))], [314159])


def server_compressed_unary():
    for value in (True, False):
        expect_zeros([unary(large(response_compressed={"value": value}))], [314159])


def client_streaming():
    requests = (pb.StreamingInputCallRequest(payload=zeros(size)) for size in REQUEST_SIZES)
    expect(upload(requests).aggregated_payload_size, 74922)


def client_compressed_streaming():
    first = pb.StreamingInputCallRequest(payload=zeros(27182), expect_compressed={"value": True})
    expect(upload.future(iter([first])).code(), Code.INVALID_ARGUMENT)
    second = pb.StreamingInputCallRequest(payload=zeros(45904))
    expect(upload(iter([first, second]), compression=GZIP).aggregated_payload_size, 73086)


def server_streaming():
    request = pb.StreamingOutputCallRequest(response_parameters=[{"size": size} for size in REPLY_SIZES])
    expect_zeros(download(request), REPLY_SIZES)


def server_compressed_streaming():
    wanted = [{"size": 31415, "compressed": {"value": True}}, {"size": 92653}]
    expect_zeros(download(pb.StreamingOutputCallRequest(response_parameters=wanted)), [31415, 92653])


def ping_pong():
    queue, requests = open_requests()
    replies = duplex(requests)
    for request_size, reply_size in zip(REQUEST_SIZES, REPLY_SIZES):
        queue.put(exchange(request_size, reply_size))
        expect_zeros([next(replies)], [reply_size])
    queue.put(None)
    expect(list(replies), [])


def empty_stream():
    expect(list(duplex(iter([]))), [])


def custom_metadata():
    initial = ("x-grpc-test-echo-initial", "test_initial_metadata_value")
    trailing = ("x-grpc-test-echo-trailing-bin", b"\xab\xab\xab")
    single = unary.future(large(), metadata=[initial, trailing])
    expect_zeros([single.result()], [314159])
    stream = duplex(iter([exchange(271828, 314159)]), metadata=[initial, trailing])
    expect_zeros(stream, [314159])
    for call in (single, stream):
        expect(dict(call.initial_metadata()).get(initial[0]), initial[1])
        expect(dict(call.trailing_metadata()).get(trailing[0]), trailing[1])


def status_code_and_message():
    status = {"code": 2, "message": "test status message"}
    single = unary.future(pb.SimpleRequest(response_status=status))
    stream = duplex(iter([pb.StreamingOutputCallRequest(response_status=status)]))
    for call in (single, stream):
        expect((call.code(), call.details()), (Code.UNKNOWN, status["message"]))


def special_status_message():
    message = "\t\ntest with whitespace\r\nand Unicode BMP \u263a and non-BMP \U0001f608\t\n"
    call = unary.future(pb.SimpleRequest(response_status={"code": 2, "message": message}))
    expect((call.code(), call.details()), (Code.UNKNOWN, message))


def unimplemented_method():
    expect(method(channel.unary_unary, "UnimplementedCall", pb.Empty).future(pb.Empty()).code(), Code.UNIMPLEMENTED)


def unimplemented_service():
    absent = method(channel.unary_unary, "UnimplementedCall", pb.Empty, "UnimplementedService")
    expect(absent.future(pb.Empty()).code(), Code.UNIMPLEMENTED)


def cancel_after_begin():
    queue, requests = open_requests()
    call = upload.future(requests)
    call.cancel()
    expect(call.code(), Code.CANCELLED)
    queue.put(None)


def cancel_after_first_response():
    queue, requests = open_requests()
    replies = duplex(requests)
    queue.put(exchange(27182, 31415))
    expect_zeros([next(replies)], [31415])
    replies.cancel()
    expect(replies.code(), Code.CANCELLED)
    queue.put(None)


def timeout_on_sleeping_server():
    queue, requests = open_requests()
    replies = duplex(requests, timeout=0.001)
    queue.put(pb.StreamingOutputCallRequest(payload=zeros(27182)))
    expect(replies.code(), Code.DEADLINE_EXCEEDED)
    queue.put(None)


def bulk():
    size = 1 << 20
    expect(upload(iter([pb.StreamingInputCallRequest(payload=zeros(size))] * 48)).aggregated_payload_size, 48 * size)
    replies = download(pb.StreamingOutputCallRequest(response_parameters=[{"size": size}] * 48))
    expect(sum(len(reply.payload.body) for reply in replies), 48 * size)


def outcome(name):
    try:
        globals()[name]()
        return "passed"
    except Exception:
        return traceback.format_exc()


print(json.dumps({name: outcome(name) for name in names}))
channel.close()
