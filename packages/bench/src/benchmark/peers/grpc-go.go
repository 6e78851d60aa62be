// The benchmark's grpc-go peer. It obeys the same commands as the others, for unary calls and server streams.
package main

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"log"
	"net"
	"os"
	"sort"
	"strings"
	"sync"
	"syscall"
	"time"

	"google.golang.org/grpc"
)

type command struct {
	Do    string
	Setup struct{ Address string }
	Load  struct {
		Shape                  string
		PayloadBytes, InFlight int
	}
	Ms       float64
	Thorough bool
}

type echo struct{ UnimplementedEchoServer }

func (*echo) Unary(_ context.Context, note *Note) (*Note, error) { return note, nil }

func (*echo) Down(note *Note, stream Echo_DownServer) error {
	for n := int32(0); ; n++ {
		if err := stream.Send(&Note{Payload: note.Payload, N: n, Text: note.Text}); err != nil {
			return err
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func serve() string {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	server := grpc.NewServer()
	RegisterEchoServer(server, &echo{})
	go server.Serve(listener)
	return "tcp:" + listener.Addr().String()
}

// lane calls until the end, and returns the number of replies and their round trips in microseconds.
func lane(client EchoClient, c command, payload []byte, end time.Time) (n int32, trips []float64) {
	last := len(payload) - 1
	check := func(reply *Note) {
		got := reply.Payload
		if reply.N != n || len(got) != len(payload) || got[last] != payload[last] || c.Thorough && !bytes.Equal(got, payload) {
			log.Fatalf("reply %d is not what was sent", n)
		}
	}
	if c.Load.Shape == "down" {
		ctx, cancel := context.WithCancel(context.Background())
		defer cancel()
		stream := must(client.Down(ctx, &Note{Payload: payload, Text: "hello"}))
		for ; n%64 != 0 || time.Now().Before(end); n++ {
			check(must(stream.Recv()))
		}
		return
	}
	for sentAt := time.Now(); sentAt.Before(end); n++ {
		check(must(client.Unary(context.Background(), &Note{Payload: payload, N: n, Text: "hello"})))
		now := time.Now()
		trips = append(trips, float64(now.Sub(sentAt))/1e3)
		sentAt = now
	}
	return
}

func run(client EchoClient, c command) map[string]float64 {
	payload := make([]byte, c.Load.PayloadBytes)
	must(rand.Read(payload))
	start := time.Now()
	var lanes sync.WaitGroup
	var lock sync.Mutex
	count, trips := 0.0, []float64{0}
	for i := 0; i < c.Load.InFlight; i++ {
		lanes.Add(1)
		go func() {
			defer lanes.Done()
			n, own := lane(client, c, payload, start.Add(time.Duration(c.Ms*1e6)))
			lock.Lock()
			defer lock.Unlock()
			count, trips = count+float64(n), append(trips, own...)
		}()
	}
	lanes.Wait()
	ms := float64(time.Since(start)) / 1e6
	sort.Float64s(trips)
	return map[string]float64{"count": count, "ms": ms, "p50Micros": trips[len(trips)/2], "p99Micros": trips[len(trips)*99/100]}
}

func usage() map[string]int64 {
	var used syscall.Rusage
	syscall.Getrusage(syscall.RUSAGE_SELF, &used)
	return map[string]int64{"cpuMicros": (used.Utime.Nano() + used.Stime.Nano()) / 1000, "peakBytes": used.Maxrss * 1024}
}

func main() {
	var client EchoClient
	commands, answers := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	for {
		var c command
		if commands.Decode(&c) != nil {
			return
		}
		switch c.Do {
		case "serve":
			answers.Encode(serve())
		case "connect":
			client = NewEchoClient(must(grpc.Dial(strings.TrimPrefix(c.Setup.Address, "tcp:"), grpc.WithInsecure())))
			answers.Encode(nil)
		case "run":
			answers.Encode(run(client, c))
		case "usage":
			answers.Encode(usage())
		default:
			log.Fatalf("unknown command %q", c.Do)
		}
	}
}
