// What the deliveries of FTs and NFTs share.
import type { Ggas } from "../../shared/context";
import { LinkdropError } from "../errors";
import { ATTACHED, FEE, withMargin } from "../gas";
import { atLeastZero } from "../ledger/spare";
import type { Asset } from "../state/assets";
import type { Claim } from "../state/claims";
import { poolKey, pools } from "../state/pools";

/** Gives each of the token's calls the usual gas, or the gas that the funder named if that is more. */
export function giveLeastGas(token: Asset, namedGas: Ggas): void {
  const usual = token.kind === "ft" ? ATTACHED.ftCall : ATTACHED.nftTransfer;
  token.namedGas = namedGas;
  token.gas = namedGas > usual ? namedGas : usual;
}

/** Tells each token what those before it take from its pool. */
export function countTakenBefore(tokens: Asset[]): void {
  const taken: bigint[] = [];
  for (const token of tokens) {
    token.takenBefore = taken[token.pool] ?? 0n;
    taken[token.pool] = token.takenBefore + token.amount;
  }
}

/** Refuses the claim unless the stock reaches, and sets the token's gas. */
export function prepareToken(token: Asset, { dropNumber, collectedBy }: Claim): void {
  const { stock, kept, gas } = pools.require(poolKey(dropNumber, token.pool));
  requireStockFor(token.contract, token.takenBefore + token.amount, collectedBy === null ? stock - kept : stock);
  giveLeastGas(token, gas);
}

/** A null contract stands for a lazy drop's registered uses. */
export function requireStockFor(contract: string | null, needed: bigint, available: bigint): void {
  if (available >= needed) return;
  const amounts = { needed: `${needed}`, available: `${atLeastZero(available)}` };
  throw new LinkdropError("OutOfStock", { contract_id: contract, ...amounts });
}

/** No contract can see what another burnt. So a token counts as burning all it got, unless it worked as named. */
export function tokenGasBurnt({ gas, namedGas, wasRefused }: Asset): Ggas {
  return FEE.call + (namedGas === 0 || wasRefused ? gas : Math.min(gas, withMargin(namedGas)));
}
