import { NearPromise } from "near-sdk-js";
import { asObject, isGiven } from "../../shared/args";
import type { Ggas } from "../../shared/context";
import { promiseOutcome } from "../../shared/native";
import { withCall, withRefundTo } from "../../shared/promises";
import { promiseSucceeded } from "../callbacks";
import { LinkdropError } from "../errors";
import { ATTACHED, FEE, WORK } from "../gas";
import { asNear, asOtherAccount, asPositiveAmount } from "../amounts";
import { addAmount, poolKey, pools } from "../state/pools";
import type { FtAsset } from "../wire";
import { ASSET, type Asset, type AssetKind, type Parcel } from "./kind";
import { giveLeastGas, tokenGasBurnt } from "./token-gas";

const MAX_STORAGE_BALANCE_BYTES = 200;

export function newFt(contract: string, amount: bigint, registration: bigint): Asset {
  return { ...ASSET, kind: "ft", contract, amount, deposit: registration };
}

export function askStorageBalance(contract: string, accountId: string, gas: Ggas): NearPromise {
  const args = `{"account_id":"${accountId}"}`;
  return withCall(NearPromise.new(contract), "storage_balance_of", args, 0n, gas);
}

/** Only a clear answer counts, since a needless registration costs less than a failed transfer. */
export function heardRegistered(resultIndex: number): boolean {
  return promiseOutcome(resultIndex, MAX_STORAGE_BALANCE_BYTES)?.startsWith("{") === true;
}

export function withRegistration(promise: NearPromise, accountId: string, deposit: bigint, gas: Ggas): NearPromise {
  const args = `{"account_id":"${accountId}","registration_only":true}`;
  return withCall(promise, "storage_deposit", args, deposit, gas);
}

export function withFtTransfer(promise: NearPromise, receiver: string, amount: bigint, gas: Ggas): NearPromise {
  return withCall(promise, "ft_transfer", `{"receiver_id":"${receiver}","amount":"${amount}"}`, 1n, gas);
}

/** What an entry of a link's `extra_ft_amounts` adds goes with the use's first amount of that token. */
export function addExtraAmount(asset: Asset, extraFts: readonly bigint[]): void {
  const extra = extraFts[asset.pool];
  if (extra === undefined) return;
  if (asset.takenBefore === 0n) asset.amount += extra;
  else asset.takenBefore += extra;
}

/** A view writes nothing, so it gets less than a transfer does. */
function viewGas({ gas, namedGas }: Parcel): Ggas {
  return Math.max((gas || ATTACHED.ftCall) - (ATTACHED.ftCall - ATTACHED.tokenView), namedGas);
}

const callsToSend = ({ deposit }: Parcel) => (deposit > 0n ? 2 : 1);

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
  carrier: {
    goesInTurn: false,
    takesUserArgs: false,
    gasWeight: 4,
    gasToPrepare: () => WORK.prepareAsset,
    gasToAsk: (parcel) => (parcel.deposit > 0n ? WORK.sendParcel + FEE.call + viewGas(parcel) : 0),
    growth: () => 0,
    callsToSend,
    gasToSend: (parcel) => WORK.sendParcel + callsToSend(parcel) * (FEE.call + (parcel.gas || ATTACHED.ftCall)),

    prepare(parcel, { dropNumber, extraFts }) {
      addExtraAmount(parcel, extraFts);
      const { contract, amount, takenBefore, pool } = parcel;
      const { stock, gas } = pools.require(poolKey(dropNumber, pool));
      giveLeastGas(parcel, ATTACHED.ftCall, gas);
      if (stock >= takenBefore + amount) return;
      throw new LinkdropError("OutOfStock", {
        contract_id: contract,
        needed: `${takenBefore + amount}`,
        available: `${stock}`,
      });
    },
    take({ pool, amount }, dropNumber) {
      pools.change(poolKey(dropNumber, pool)).stock -= amount;
    },
    putBack: ({ pool, amount }, dropNumber) => addAmount(poolKey(dropNumber, pool), amount),

    // A token returns a needless registration by a plain transfer that names no drop, so it is better not sent.
    ask: (parcel, accountId) =>
      parcel.deposit > 0n ? askStorageBalance(parcel.contract, accountId, viewGas(parcel)) : null,
    hear(parcel, resultIndex) {
      if (heardRegistered(resultIndex)) parcel.deposit = 0n;
    },

    send(parcel, delivery) {
      const { contract, amount, deposit } = parcel;
      const gas = (parcel.gas ||= ATTACHED.ftCall);
      let batch = NearPromise.new(contract);
      if (deposit > 0n && delivery.spend(deposit)) {
        batch = withRefundTo(withRegistration(batch, delivery.accountId, deposit, gas), delivery.payer);
        // If the use comes back, the claimer should stay registered for the next try.
        if (delivery.isTokensOnly) batch = batch.then(NearPromise.new(contract));
      }
      return withFtTransfer(batch, delivery.accountId, amount, gas);
    },
    gasBurnt: tokenGasBurnt,
    judge: (_parcel, resultIndex) => (promiseSucceeded(resultIndex) ? "delivered" : "returned"),
    report: write,
  },
};
