import { createClient } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";

import { AnalysisService } from "./gen/paysched/v1/analysis_service_pb.js";
import { JobService } from "./gen/paysched/v1/job_service_pb.js";
import { PlanService } from "./gen/paysched/v1/plan_service_pb.js";
import { SchedulerService } from "./gen/paysched/v1/scheduler_service_pb.js";

/**
 * A generated client for each service of the server whose gRPC port is `address`.
 *
 * @param {string} address HOST:PORT.
 * @param {{apiKey?: string, tls?: import("node:tls").SecureContextOptions}} [options] `tls: {}` trusts the public
 *   authorities; add `ca` for your own, and `cert` and `key` for mutual TLS.
 */
export function connect(address, { apiKey, tls } = {}) {
  const sendKey = (next) => (request) => {
    request.header.set("authorization", `Bearer ${apiKey}`);
    return next(request);
  };
  const transport = createGrpcTransport({
    baseUrl: `${tls ? "https" : "http"}://${address}`,
    nodeOptions: tls,
    interceptors: apiKey ? [sendKey] : [],
  });
  return {
    scheduler: createClient(SchedulerService, transport),
    plans: createClient(PlanService, transport),
    jobs: createClient(JobService, transport),
    analysis: createClient(AnalysisService, transport),
  };
}
