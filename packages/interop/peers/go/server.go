package main

import (
	"context"
	"fmt"
	"io"
	"net"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	_ "google.golang.org/grpc/encoding/gzip"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
)

const (
	echoInitial  = "x-grpc-test-echo-initial"
	echoTrailing = "x-grpc-test-echo-trailing-bin"
)

type service struct{ UnimplementedTestServiceServer }

type replier interface {
	Send(*StreamingOutputCallResponse) error
}

func serve(address string, useTLS bool) {
	var options []grpc.ServerOption
	if useTLS {
		identity, err := credentials.NewServerTLSFromFile("server.pem", "server.key")
		check(err)
		options = append(options, grpc.Creds(identity))
	}
	listener, err := net.Listen("tcp", address)
	check(err)
	server := grpc.NewServer(options...)
	RegisterTestServiceServer(server, &service{})
	fmt.Printf("listening on tcp:%s\n", listener.Addr())
	check(server.Serve(listener))
}

func echoMetadata(ctx context.Context) {
	received, _ := metadata.FromIncomingContext(ctx)
	if values := received.Get(echoInitial); len(values) > 0 {
		check(grpc.SetHeader(ctx, metadata.MD{echoInitial: values}))
		check(grpc.SetTrailer(ctx, metadata.MD{echoTrailing: received.Get(echoTrailing)}))
	}
}

// An absent status has the code OK, for which this is nil.
func asError(wanted *EchoStatus) error {
	return status.Error(codes.Code(wanted.GetCode()), wanted.GetMessage())
}

func sendReplies(request *StreamingOutputCallRequest, stream replier) error {
	for _, wanted := range request.ResponseParameters {
		if err := stream.Send(&StreamingOutputCallResponse{Payload: zeros(wanted.Size)}); err != nil {
			return err
		}
	}
	return asError(request.ResponseStatus)
}

func (*service) EmptyCall(context.Context, *Empty) (*Empty, error) {
	return &Empty{}, nil
}

func (*service) UnaryCall(ctx context.Context, request *SimpleRequest) (*SimpleResponse, error) {
	echoMetadata(ctx)
	return &SimpleResponse{Payload: zeros(request.ResponseSize)}, asError(request.ResponseStatus)
}

func (*service) StreamingOutputCall(request *StreamingOutputCallRequest, stream TestService_StreamingOutputCallServer) error {
	return sendReplies(request, stream)
}

func (*service) StreamingInputCall(stream TestService_StreamingInputCallServer) error {
	total := 0
	for {
		request, err := stream.Recv()
		if err == io.EOF {
			return stream.SendAndClose(&StreamingInputCallResponse{AggregatedPayloadSize: int32(total)})
		}
		if err != nil {
			return err
		}
		total += len(request.Payload.GetBody())
	}
}

func (*service) FullDuplexCall(stream TestService_FullDuplexCallServer) error {
	echoMetadata(stream.Context())
	for {
		request, err := stream.Recv()
		if err == io.EOF {
			return nil
		}
		if err == nil {
			err = sendReplies(request, stream)
		}
		if err != nil {
			return err
		}
	}
}
