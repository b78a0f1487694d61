import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import type { Producer } from "../node/producer";
import { stringify } from "../protocol/json";
import { callMethod, dispatch, type Reply } from "./dispatch";

const LOOPBACK = "127.0.0.1";
const MAX_REQUEST_BYTES = 10 * 1024 * 1024;

const CORS = {
  "access-control-allow-origin": "*",
  "access-control-allow-methods": "GET, POST",
  "access-control-max-age": "3600",
};

export async function serve(node: Producer, port: number): Promise<{ url: string; close(): Promise<void> }> {
  const server = createServer((request, response) => {
    if (request.method === "OPTIONS") {
      const headers = request.headers["access-control-request-headers"] ?? "content-type";
      response.writeHead(204, { ...CORS, "access-control-allow-headers": headers }).end();
      return;
    }
    answer(node, request).then(
      ({ httpStatus, body }) => {
        const text = stringify(body);
        const headers = { ...CORS, "content-type": "application/json", "content-length": Buffer.byteLength(text) };
        response.writeHead(httpStatus, headers).end(text);
      },
      // The client left in the middle of its request.
      () => response.destroy(),
    );
  });
  // Closing an idle connection races with a client that is about to reuse it.
  server.keepAliveTimeout = 0;
  await once(server.listen(port, LOOPBACK), "listening");
  const bound = server.address() as AddressInfo;
  return {
    url: `http://${bound.address}:${bound.port}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}

async function answer(node: Producer, request: IncomingMessage): Promise<Reply> {
  if (request.method !== "POST") {
    if (request.url !== "/status" && request.url !== "/health")
      return { httpStatus: 405, body: "Send JSON-RPC by POST" };
    return { httpStatus: 200, body: await callMethod(node, request.url.slice(1), []) };
  }
  const chunks: Buffer[] = [];
  let size = 0;
  request.on("data", (chunk: Buffer) => {
    size += chunk.length;
    if (size <= MAX_REQUEST_BYTES) chunks.push(chunk);
  });
  await once(request, "end");
  if (size > MAX_REQUEST_BYTES)
    return { httpStatus: 413, body: `A request may hold at most ${MAX_REQUEST_BYTES} bytes` };
  return dispatch(node, Buffer.concat(chunks).toString());
}
