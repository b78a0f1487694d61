import { NearPromise } from "near-sdk-js";
import { asObject, isGiven } from "../../shared/args";
import type { Ggas } from "../../shared/context";
import { withCall, withRefundTo } from "../../shared/promises";
import { asNear, asOtherAccount, asPositiveAmount } from "../amounts";
import { promiseSucceeded } from "../callbacks";
import { ATTACHED, FEE, WORK } from "../gas";
import { ASSET, type Asset, isCall } from "../state/assets";
import { type Claim, payerOfClaim } from "../state/claims";
import { addAmount, poolKey, pools } from "../state/pools";
import type { FtAsset } from "../wire";
import { type AssetKind, spendDeposit } from "./kind";
import { withRegistration } from "./registration";
import { prepareToken, tokenGasBurnt } from "./tokens";

export function newFt(contract: string, amount: bigint, registration: bigint): Asset {
  return { ...ASSET, kind: "ft", contract, amount, deposit: registration };
}

export function withFtTransfer(promise: NearPromise, receiver: string, amount: bigint, gas: Ggas): NearPromise {
  return withCall(promise, "ft_transfer", `{"receiver_id":"${receiver}","amount":"${amount}"}`, 1n, gas);
}

function givesOnlyTokens({ near, wasCreated, assets }: Claim): boolean {
  return near === 0n && !wasCreated && !assets.some(isCall);
}

const callsToSend = ({ deposit }: Asset) => (deposit > 0n ? 2 : 1);

function write({ contract, deposit, amount }: Asset): FtAsset {
  return { ft_contract_id: contract, registration_cost: `${deposit}`, ft_amount: `${amount}` };
}

export const ftAsset: AssetKind = {
  name: "ft",
  stock: "ft",
  read(value, name) {
    const entry = asObject(value, name);
    if (!isGiven(entry.ft_contract_id)) return null;
    return [
      newFt(
        asOtherAccount(entry.ft_contract_id, `${name}.ft_contract_id`),
        asPositiveAmount(entry.ft_amount, `${name}.ft_amount`),
        asNear(entry.registration_cost, `${name}.registration_cost`),
      ),
    ];
  },
  write,
  delivery: {
    prepare: prepareToken,
    take({ pool, amount }, { dropNumber }) {
      pools.change(poolKey(dropNumber, pool)).stock -= amount;
    },
    send(ft, claim) {
      const { contract, amount, deposit } = ft;
      const gas = (ft.gas ||= ATTACHED.ftCall);
      let batch = NearPromise.new(contract);
      if (deposit > 0n && spendDeposit(claim, deposit)) {
        batch = withRefundTo(withRegistration(batch, claim.accountId, deposit, gas), payerOfClaim(claim));
        // Such a use comes back if the transfer fails. In a batch of its own, the registration stays for the next try.
        if (givesOnlyTokens(claim)) batch = batch.then(NearPromise.new(contract));
      }
      return withFtTransfer(batch, claim.accountId, amount, gas);
    },
    readResult: (_ft, _claim, resultIndex) => (promiseSucceeded(resultIndex) ? "delivered" : "returned"),
    settle({ pool, amount, status }, { dropNumber }) {
      if (status === "returned") addAmount(poolKey(dropNumber, pool), amount);
    },
    toEvent: write,

    gasToPrepare: () => WORK.prepareAsset,
    mostAddedBytes: () => 0,
    callsToSend,
    gasToSend: (ft) => WORK.sendAsset + callsToSend(ft) * (FEE.call + (ft.gas || ATTACHED.ftCall)),
    gasBurnt: tokenGasBurnt,
    gasWeight: 4,
  },
};
