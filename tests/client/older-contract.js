import { viewContract } from "../../src/client/index.ts";

/** A faulty node's `fault` that makes the contract describe itself as the first release does, with no `features`. */
export async function poseAsFirstRelease(client) {
  const { features: _features, ...settings } = await viewContract(client, "get_settings", {});
  const result = [...Buffer.from(JSON.stringify(settings))];
  const reply = { result: { result, logs: [] } };
  return (_method, params) => (params?.method_name === "get_settings" ? reply : undefined);
}
