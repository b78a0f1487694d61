import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".ttf": "font/ttf",
};

export interface FileServer {
  /** Ends with a slash. */
  url: string;
  stop(): Promise<void>;
}

/** Serves files from memory, on loopback. Without a port it takes a free one. */
export async function serveFiles(files: ReadonlyMap<string, string | Uint8Array>, port = 0): Promise<FileServer> {
  const server = createServer(({ url = "/" }, response) => {
    const name = url.replace(/^\/|\?.*/g, "") || "index.html";
    // Static hosts answer with this page for a file that is not there.
    const served = files.has(name) ? name : "404.html";
    const content = files.get(served);
    response.writeHead(files.has(name) ? 200 : 404, {
      "content-type": `${TYPES[extname(served)] ?? "text/plain"}; charset=utf-8`,
      "cache-control": "no-store",
    });
    response.end(content ?? "There is no such file.");
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    async stop() {
      server.close();
      server.closeAllConnections();
      await once(server, "close");
    },
  };
}
