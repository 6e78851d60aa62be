// A grpc-go peer for the four call shapes. Arguments: "serve" or "call", an address, and "tls" or "plain".
package main

import (
	"log"
	"os"
)

func main() {
	role, address, useTLS := os.Args[1], os.Args[2], os.Args[3] == "tls"
	if role == "serve" {
		serve(address, useTLS)
	} else {
		call(address, useTLS)
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func zeros(size int32) *Payload {
	return &Payload{Body: make([]byte, size)}
}
