"""The services, each written once, and the two transports that carry them: gRPC, and Connect JSON over HTTP."""
