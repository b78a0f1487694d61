import { once } from "node:events";
import { createServer } from "node:http";

/**
 * A proxy on loopback. `node.fault = (method, params) => …` decides each request's fate: nothing to pass it on,
 * "drop-request", "drop-reply", "hang", "rate-limit", "garbage", or the body to answer with.
 */
export async function startFaultyNode(rpcUrl) {
  const node = { fault: () => undefined, requests: [] };
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray());
    const { method, params } = JSON.parse(body);
    node.requests.push({ method, params, body: `${body}` });
    const fault = await node.fault(method, params);
    if (fault === "drop-request") return response.destroy();
    if (fault === "rate-limit") return response.writeHead(429, { "retry-after": "0" }).end("Slow down");
    if (fault === "garbage") return response.end("<html>Sign in to this network</html>");
    if (typeof fault === "object") return response.end(JSON.stringify(fault));

    const reply = await fetch(rpcUrl, { method: "POST", headers: { "content-type": "application/json" }, body });
    const text = await reply.text();
    if (fault === "drop-reply") response.destroy();
    else if (fault !== "hang") response.writeHead(reply.status).end(text);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  node.url = `http://127.0.0.1:${server.address().port}`;
  node.stop = () => server.close().closeAllConnections();
  return node;
}

/** The given faults for the next requests of one method, and none after them. */
export const inTurn = (target, faults) => (method) => (method === target ? faults.shift() : undefined);

export const rpcError = (name, data) => ({ error: { name: "HANDLER_ERROR", cause: { name, info: {} }, data } });

/** A node that keeps no history, and so rejects every transaction in `journal` as expired. */
export const forgetting = (journal) => {
  const old = [...journal.values()];
  return (method, params) => {
    if (method === "tx" && old.some(({ hash }) => hash === params.tx_hash)) return rpcError("UNKNOWN_TRANSACTION");
    if (method === "block" && params.block_id) return rpcError("UNKNOWN_BLOCK");
    if (method === "send_tx" && old.some(({ base64 }) => base64 === params.signed_tx_base64)) {
      return rpcError("INVALID_TRANSACTION", { TxExecutionError: { InvalidTxError: "Expired" } });
    }
  };
};
