// The benchmark's peer on gRPC's C++ library. It obeys the same commands as the others, for unary calls and server
// streams. Each side drives one completion queue from one thread.
#include <google/protobuf/struct.pb.h>
#include <google/protobuf/util/json_util.h>
#include <grpcpp/grpcpp.h>
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <iostream>
#include <random>
#include <thread>
#include <vector>

// One translation unit, so that the library's headers are compiled once.
#include "echo.grpc.pb.cc"
#include "echo.pb.cc"

using demo::Echo;
using demo::Note;
using google::protobuf::Struct;
using Clock = std::chrono::steady_clock;

[[noreturn]] void fail(const std::string& reason) {
  std::cerr << reason << std::endl;
  std::_Exit(1);
}

// Every tag in a completion queue is a call that waits for one operation.
struct Call {
  virtual ~Call() = default;
  virtual void resume(bool ok) = 0;
};

void resumeNext(grpc::CompletionQueue& queue) {
  void* tag;
  bool ok;
  if (!queue.Next(&tag, &ok)) fail("the completion queue has shut down");
  static_cast<Call*>(tag)->resume(ok);
}

struct EchoServer {
  Echo::AsyncService service;
  std::unique_ptr<grpc::ServerCompletionQueue> queue;
  std::unique_ptr<grpc::Server> server;
};

struct UnaryHandler final : Call {
  EchoServer& host;
  grpc::ServerContext context;
  grpc::ServerAsyncResponseWriter<Note> writer{&context};
  Note note;
  bool hasAnswered = false;

  explicit UnaryHandler(EchoServer& host) : host(host) {
    host.service.RequestUnary(&context, &note, &writer, host.queue.get(), host.queue.get(), this);
  }

  void resume(bool ok) override {
    if (hasAnswered || !ok) return delete this;
    new UnaryHandler(host);
    hasAnswered = true;
    writer.Finish(note, grpc::Status::OK, this);
  }
};

struct DownHandler final : Call {
  EchoServer& host;
  grpc::ServerContext context;
  grpc::ServerAsyncWriter<Note> writer{&context};
  Note note;
  int sent = 0;

  explicit DownHandler(EchoServer& host) : host(host) {
    host.service.RequestDown(&context, &note, &writer, host.queue.get(), host.queue.get(), this);
  }

  void resume(bool ok) override {
    if (!ok) return delete this;
    if (sent == 0) new DownHandler(host);
    note.set_n(sent++);
    writer.Write(note, this);
  }
};

std::string serve() {
  constexpr int kWaitingHandlers = 128;
  auto* host = new EchoServer;
  int port = 0;
  grpc::ServerBuilder builder;
  builder.AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(), &port).RegisterService(&host->service);
  host->queue = builder.AddCompletionQueue();
  host->server = builder.BuildAndStart();
  if (!host->server) fail("the server did not start");
  for (int made = 0; made < kWaitingHandlers; made++) new UnaryHandler(*host);
  new DownHandler(*host);
  std::thread([host] {
    for (;;) resumeNext(*host->queue);
  }).detach();
  return "tcp:127.0.0.1:" + std::to_string(port);
}

std::unique_ptr<Echo::Stub> connect(const std::string& address) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  const auto target = "ipv4" + address.substr(address.find(':'));
  return Echo::NewStub(grpc::CreateCustomChannel(target, grpc::InsecureChannelCredentials(), arguments));
}

double microsSince(Clock::time_point start) {
  return std::chrono::duration<double, std::micro>(Clock::now() - start).count();
}

// One timed run of a load, in which every reply is checked.
struct Run {
  Echo::Stub& stub;
  grpc::CompletionQueue& queue;
  bool isThorough;
  Note request{};
  Clock::time_point end{};
  int count = 0;
  int inFlight = 0;
  std::vector<double> trips{};

  void check(const Note& reply, int n) {
    const std::string &sent = request.payload(), &got = reply.payload();
    const bool isRight = reply.n() == n && reply.text() == request.text() && got.size() == sent.size() &&
                         (isThorough ? got == sent : got.front() == sent.front() && got.back() == sent.back());
    if (!isRight) fail("reply " + std::to_string(n) + " is not what was sent");
    count++;
  }
};

// Starts the next call when it ends, until the run is over.
struct UnaryCall final : Call {
  Run& run;
  const int n;
  const Clock::time_point sentAt = Clock::now();
  grpc::ClientContext context;
  std::unique_ptr<grpc::ClientAsyncResponseReader<Note>> reader;
  Note reply;
  grpc::Status status;

  UnaryCall(Run& run, int n) : run(run), n(n) {
    run.inFlight++;
    run.request.set_n(n);
    reader = run.stub.AsyncUnary(&context, run.request, &run.queue);
    reader->Finish(&reply, &status, this);
  }

  void resume(bool) override {
    if (!status.ok()) fail(status.error_message());
    run.check(reply, n);
    run.trips.push_back(microsSince(sentAt));
    run.inFlight--;
    if (Clock::now() < run.end) new UnaryCall(run, n + 1);
    delete this;
  }
};

void readStream(Run& run) {
  grpc::ClientContext context;
  const auto reader = run.stub.Down(&context, run.request);
  for (Note reply; run.count % 64 != 0 || Clock::now() < run.end;) {
    if (!reader->Read(&reply)) fail(reader->Finish().error_message());
    run.check(reply, run.count);
  }
  context.TryCancel();
  reader->Finish();
}

void answerRun(Echo::Stub& stub, grpc::CompletionQueue& queue, const Struct& command) {
  const auto& load = command.fields().at("load").struct_value().fields();
  std::string payload(static_cast<size_t>(load.at("payloadBytes").number_value()), 0);
  std::generate(payload.begin(), payload.end(), std::mt19937());
  Run run{stub, queue, command.fields().at("thorough").bool_value()};
  run.request.set_payload(payload);
  run.request.set_text("hello");

  const auto start = Clock::now();
  run.end = start + std::chrono::microseconds(static_cast<long>(1000 * command.fields().at("ms").number_value()));
  if (load.at("shape").string_value() == "down") {
    readStream(run);
  } else {
    for (int lane = 0; lane < load.at("inFlight").number_value(); lane++) new UnaryCall(run, 1);
    while (run.inFlight > 0) resumeNext(queue);
  }
  const double ms = microsSince(start) / 1000;

  std::sort(run.trips.begin(), run.trips.end());
  const auto percentile = [&](int rank) { return run.trips.empty() ? 0 : run.trips[run.trips.size() * rank / 100]; };
  std::cout << R"({"count":)" << run.count << R"(,"ms":)" << ms << R"(,"p50Micros":)" << percentile(50)
            << R"(,"p99Micros":)" << percentile(99) << "}" << std::endl;
}

void answerUsage() {
  rusage used;
  getrusage(RUSAGE_SELF, &used);
  const auto micros = [](timeval time) { return time.tv_sec * 1000000 + time.tv_usec; };
  std::cout << R"({"cpuMicros":)" << micros(used.ru_utime) + micros(used.ru_stime) << R"(,"peakBytes":)"
            << used.ru_maxrss * 1024 << "}" << std::endl;
}

int main() {
  std::unique_ptr<Echo::Stub> stub;
  grpc::CompletionQueue queue;
  for (std::string line; std::getline(std::cin, line);) {
    Struct command;
    if (!google::protobuf::util::JsonStringToMessage(line, &command).ok()) fail("not JSON: " + line);
    const auto& action = command.fields().at("do").string_value();
    if (action == "serve") {
      std::cout << '"' << serve() << '"' << std::endl;
    } else if (action == "connect") {
      stub = connect(command.fields().at("setup").struct_value().fields().at("address").string_value());
      std::cout << "null" << std::endl;
    } else if (action == "run") {
      answerRun(*stub, queue, command);
    } else if (action == "usage") {
      answerUsage();
    } else {
      fail("unknown command " + action);
    }
  }
  // Without destructors, since the server's thread is still running.
  std::_Exit(0);
}
