import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { type Json, stringify } from "../protocol/json";

const LOOPBACK = "127.0.0.1";
const MAX_REQUEST_BYTES = 10 * 1024 * 1024;

const CORS = {
  "access-control-allow-origin": "*",
  "access-control-allow-methods": "GET, POST",
  "access-control-max-age": "3600",
};

export interface HttpRequest {
  isPost: boolean;
  path: string;
  contentType: string;
  text: string;
}

export interface Reply {
  httpStatus: number;
  body: Json;
}

/** A node's reply; a gateway's own page, which has no CORS headers; or null, to cut the connection. */
export type Response = Reply | { httpStatus: number; page: string } | null;

export interface Server {
  url: string;
  close(): Promise<void>;
}

export async function serve(port: number, answer: (request: HttpRequest) => Promise<Response>): Promise<Server> {
  const server = createServer((request, response) => {
    if (request.method === "OPTIONS") {
      const headers = request.headers["access-control-request-headers"] ?? "content-type";
      response.writeHead(204, { ...CORS, "access-control-allow-headers": headers }).end();
      return;
    }
    const tooLarge = { httpStatus: 413, body: `A request may hold at most ${MAX_REQUEST_BYTES} bytes` };
    read(request)
      .then((whole) => (whole ? answer(whole) : tooLarge))
      .then(
        (reply) => write(response, reply),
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

/** Null if the request is too large. */
async function read(request: IncomingMessage): Promise<HttpRequest | null> {
  const chunks: Buffer[] = [];
  let size = 0;
  request.on("data", (chunk: Buffer) => {
    size += chunk.length;
    if (size <= MAX_REQUEST_BYTES) chunks.push(chunk);
  });
  await once(request, "end");
  if (size > MAX_REQUEST_BYTES) return null;
  const { method, url: path = "/", headers } = request;
  const text = Buffer.concat(chunks).toString();
  return { isPost: method === "POST", path, contentType: headers["content-type"] ?? "", text };
}

function write(response: ServerResponse, reply: Response): void {
  if (!reply) return void response.destroy();
  const [text, headers] =
    "page" in reply
      ? [reply.page, { "content-type": "text/html" }]
      : [stringify(reply.body), { ...CORS, "content-type": "application/json" }];
  response.writeHead(reply.httpStatus, { ...headers, "content-length": Buffer.byteLength(text) }).end(text);
}
