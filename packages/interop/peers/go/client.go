package main

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
)

// Makes calls of every shape, and prints what came back as a JSON object.
func call(address string, useTLS bool) {
	security := grpc.WithInsecure()
	if useTLS {
		trust, err := credentials.NewClientTLSFromFile("ca.pem", "localhost")
		check(err)
		security = grpc.WithTransportCredentials(trust)
	}
	connection, err := grpc.Dial(address, security)
	check(err)
	defer connection.Close()
	ctx, cancel := context.WithTimeout(context.Background(), 30*time.Second)
	defer cancel()
	client := NewTestServiceClient(connection)
	check(json.NewEncoder(os.Stdout).Encode(map[string]interface{}{
		"unary":      unary(ctx, client),
		"compressed": compressed(ctx, client),
		"download":   download(ctx, client, []int32{31415, 9, 2653, 58979}),
		"upload":     upload(ctx, client, []int32{27182, 8, 1828, 45904}),
		"bulk":       bulk(ctx, client),
		"duplex":     duplex(ctx, client),
		"failure":    failure(ctx, client),
	}))
}

func unary(ctx context.Context, client TestServiceClient) []interface{} {
	var headers, trailers metadata.MD
	ctx = metadata.AppendToOutgoingContext(ctx, echoInitial, "hello", echoTrailing, "\x00\x01")
	request := &SimpleRequest{Payload: zeros(271828), ResponseSize: 314159}
	reply, err := client.UnaryCall(ctx, request, grpc.Header(&headers), grpc.Trailer(&trailers))
	check(err)
	return []interface{}{len(reply.Payload.Body), headers.Get(echoInitial), trailers.Get(echoTrailing)}
}

func compressed(ctx context.Context, client TestServiceClient) int {
	yes := &BoolValue{Value: true}
	request := &SimpleRequest{Payload: zeros(271828), ResponseSize: 314159, ExpectCompressed: yes, ResponseCompressed: yes}
	reply, err := client.UnaryCall(ctx, request, grpc.UseCompressor("gzip"))
	check(err)
	return len(reply.Payload.Body)
}

func download(ctx context.Context, client TestServiceClient, replySizes []int32) (sizes []int) {
	var wanted []*ResponseParameters
	for _, size := range replySizes {
		wanted = append(wanted, &ResponseParameters{Size: size})
	}
	stream, err := client.StreamingOutputCall(ctx, &StreamingOutputCallRequest{ResponseParameters: wanted})
	check(err)
	for {
		reply, err := stream.Recv()
		if err == io.EOF {
			return sizes
		}
		check(err)
		sizes = append(sizes, len(reply.Payload.Body))
	}
}

func upload(ctx context.Context, client TestServiceClient, sizes []int32) int32 {
	stream, err := client.StreamingInputCall(ctx)
	check(err)
	for _, size := range sizes {
		check(stream.Send(&StreamingInputCallRequest{Payload: zeros(size)}))
	}
	reply, err := stream.CloseAndRecv()
	check(err)
	return reply.AggregatedPayloadSize
}

// Enough each way for grpc-go to ping many times as it measures the path.
func bulk(ctx context.Context, client TestServiceClient) []int {
	sizes := make([]int32, 48)
	for i := range sizes {
		sizes[i] = 1 << 20
	}
	received := 0
	for _, size := range download(ctx, client, sizes) {
		received += size
	}
	return []int{int(upload(ctx, client, sizes)), received}
}

func duplex(ctx context.Context, client TestServiceClient) (sizes []int) {
	stream, err := client.FullDuplexCall(ctx)
	check(err)
	for _, size := range []int32{31415, 9, 2653, 58979} {
		check(stream.Send(&StreamingOutputCallRequest{Payload: zeros(size), ResponseParameters: []*ResponseParameters{{Size: size}}}))
		reply, err := stream.Recv()
		check(err)
		sizes = append(sizes, len(reply.Payload.Body))
	}
	check(stream.CloseSend())
	if _, err := stream.Recv(); err != io.EOF {
		check(err)
		return nil
	}
	return sizes
}

func failure(ctx context.Context, client TestServiceClient) []interface{} {
	_, err := client.UnaryCall(ctx, &SimpleRequest{ResponseStatus: &EchoStatus{Code: 5, Message: "\t100% \u263a\n"}})
	return []interface{}{status.Code(err), status.Convert(err).Message()}
}
