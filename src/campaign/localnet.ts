// What a campaign may assume of the local chain that `linkdrop localnet` runs.

export const LOCALNET = {
  contractId: "drops.test.near",
  poapId: "poap.test.near",
  accountId: "organiser.test.near",
} as const;

/** The claim page is served on the port after the chain's. */
export function localPageUrl(rpcUrl: string): string {
  const { hostname, port } = new URL(rpcUrl);
  return `http://${hostname}:${Number(port || 80) + 1}/`;
}
