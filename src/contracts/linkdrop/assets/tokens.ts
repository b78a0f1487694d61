// What the deliveries of FTs and NFTs share.
import type { Ggas } from "../../shared/context";
import { LinkdropError } from "../errors";
import { ATTACHED, FEE, withMargin } from "../gas";
import type { Asset } from "../state/assets";
import { poolKey, pools } from "../state/pools";

/** Gives each of the token's calls the usual gas, or the gas that the funder named if that is more. */
export function giveLeastGas(token: Asset, namedGas: Ggas): void {
  const usual = token.kind === "ft" ? ATTACHED.ftCall : ATTACHED.nftTransfer;
  token.namedGas = namedGas;
  token.gas = namedGas > usual ? namedGas : usual;
}

/** Refuses the claim unless the stock reaches, and sets the token's gas. */
export function prepareToken(token: Asset, dropNumber: number): void {
  const { stock, gas } = pools.require(poolKey(dropNumber, token.pool));
  const needed = token.takenBefore + token.amount;
  if (stock < needed) {
    throw new LinkdropError("OutOfStock", { contract_id: token.contract, needed: `${needed}`, available: `${stock}` });
  }
  giveLeastGas(token, gas);
}

/** No contract can see what another burnt, so a token whose gas the drop does not name counts as burning all it got. */
export function tokenGasBurnt({ gas, namedGas }: Asset): Ggas {
  return FEE.call + (namedGas === 0 ? gas : Math.min(gas, withMargin(namedGas)));
}
