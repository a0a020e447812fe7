// Calls the services with the Connect protocol, in JSON: https://connectrpc.com/docs/protocol

import { apiKey, askForKey } from "./key.js";

const HEADER_BYTES = 5;
const END_OF_STREAM = 2;
// What it means when a proxy answers in the server's place.
const CODES = {
  401: "unauthenticated",
  413: "resource_exhausted",
  502: "unavailable",
  503: "unavailable",
  504: "unavailable",
};

/** A refusal, with the Connect `code` and the `faults` of a bad request as { code, field, message }. */
export class ServiceError extends Error {
  constructor({ code, message, details = [] }) {
    super(message);
    this.code = code;
    this.faults = details
      .flatMap(({ debug }) => debug?.fieldViolations ?? [])
      .map(({ reason, field, description }) => ({ code: reason, field, message: description }));
  }
}

function connectionLost(cause) {
  throw cause?.name === "AbortError"
    ? cause
    : new ServiceError({ code: "unavailable", message: "The server cannot be reached." });
}

async function post(method, contentType, body, signal) {
  const headers = { "Content-Type": contentType, "Connect-Protocol-Version": "1" };
  if (apiKey()) headers.Authorization = `Bearer ${apiKey()}`;
  const response = await fetch(`paysched.v1.${method}`, { method: "POST", headers, body, signal }).catch(
    connectionLost,
  );
  if (response.ok) return response;
  const fallback = {
    code: CODES[response.status] ?? "unknown",
    message: `The server answered with status ${response.status}.`,
  };
  throw new ServiceError({ ...fallback, ...(await response.json().catch(() => ({}))) });
}

async function askForKeyOrThrow(error) {
  if (error.code !== "unauthenticated") throw error;
  await askForKey();
}

/** `await call("JobService/GetJob", { id })`. */
export async function call(method, request, signal) {
  for (;;) {
    const response = await post(method, "application/json", JSON.stringify(request), signal).catch(askForKeyOrThrow);
    if (response) return response.json().catch(connectionLost);
  }
}

/** `for await (const message of stream("JobService/WatchJob", { id }))`. */
export async function* stream(method, request, signal) {
  for (;;) {
    try {
      return yield* messagesOf(await post(method, "application/connect+json", envelope(request), signal));
    } catch (error) {
      await askForKeyOrThrow(error);
    }
  }
}

function envelope(request) {
  const json = new TextEncoder().encode(JSON.stringify(request));
  const header = new DataView(new ArrayBuffer(HEADER_BYTES));
  header.setUint32(1, json.length);
  return joined(new Uint8Array(header.buffer), json);
}

function joined(first, second) {
  const bytes = new Uint8Array(first.length + second.length);
  bytes.set(first);
  bytes.set(second, first.length);
  return bytes;
}

async function* messagesOf(response) {
  const reader = response.body.getReader();
  let buffer = new Uint8Array();
  async function take(size) {
    while (buffer.length < size) {
      const { value, done } = await reader.read().catch(connectionLost);
      if (done) connectionLost();
      buffer = joined(buffer, value);
    }
    const taken = buffer.slice(0, size);
    buffer = buffer.subarray(size);
    return taken;
  }
  for (;;) {
    const header = new DataView((await take(HEADER_BYTES)).buffer);
    const message = JSON.parse(new TextDecoder().decode(await take(header.getUint32(1))));
    if (!(header.getUint8(0) & END_OF_STREAM)) yield message;
    else if (message.error) throw new ServiceError(message.error);
    else return;
  }
}
