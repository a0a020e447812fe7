"""The paysched contract: protobuf messages and gRPC stubs, one sub-package for each version."""
