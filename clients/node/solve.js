// Solves a plan on a paysched server: progress goes to standard error, and the result, as JSON, to standard output.
import { readFile } from "node:fs/promises";
import { basename } from "node:path";

import { toJsonString } from "@bufbuild/protobuf";
import { Code } from "@connectrpc/connect";

import { connect } from "./client.js";
import { ResultSchema } from "./gen/paysched/v1/result_pb.js";

async function solve(path, seconds) {
  const { PAYSCHED_SERVER = "localhost:50051", PAYSCHED_API_KEY } = process.env;
  const { plans, scheduler } = connect(PAYSCHED_SERVER, { apiKey: PAYSCHED_API_KEY });

  const file = { name: basename(path), content: await readFile(path) };
  const { instance, baselineSchedule, provenance, warnings } = await plans.importPlan({ source: { file } });
  for (const warning of warnings) console.error(`Warning: ${warning.message}`);

  const request = { instance, baselineSchedule, provenance, settings: { timeLimitSeconds: seconds } };
  for await (const { update } of scheduler.solve(request)) {
    if (update.case === "progress") {
      const { elapsedSeconds, bestNpv } = update.value;
      console.error(`${elapsedSeconds.toFixed(1)} s  NPV ${bestNpv?.toFixed(2) ?? "none yet"}`);
    } else if (update.case === "result") {
      console.log(toJsonString(ResultSchema, update.value, { useProtoFieldName: true, prettySpaces: 2 }));
      process.exitCode = update.value.schedule ? 0 : 1;
    }
  }
}

const [path, seconds = "10"] = process.argv.slice(2);
try {
  if (!path) throw new Error("Usage: node solve.js FILE [SECONDS]");
  await solve(path, Number(seconds));
} catch (error) {
  console.error(error.message);
  process.exitCode = error.code === Code.Unavailable ? 3 : 2;
}
