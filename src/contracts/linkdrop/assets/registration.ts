// Registering an account with an FT. A token returns what it does not need by a plain transfer that names no drop, so
// it is asked first.
import { NearPromise } from "near-sdk-js";
import type { Ggas } from "../../shared/context";
import { parseJson, parseUnsigned, promiseOutcome } from "../../shared/native";
import { withCall } from "../../shared/promises";
import { ATTACHED, FEE, WORK } from "../gas";
import type { Asset } from "../state/assets";
import type { Claim } from "../state/claims";
import { tokenGasBurnt } from "./tokens";

const MAX_ANSWER_BYTES = 200;

/** What nearly every token asks. A drop that names no more is believed. */
export const USUAL_REGISTRATION = 1_250_000_000_000_000_000_000n;

export function askStorageBalance(contract: string, accountId: string, gas: Ggas): NearPromise {
  return withCall(NearPromise.new(contract), "storage_balance_of", `{"account_id":"${accountId}"}`, 0n, gas);
}

export function askPrice(contract: string, gas: Ggas): NearPromise {
  return withCall(NearPromise.new(contract), "storage_balance_bounds", "{}", 0n, gas);
}

function readAmount(resultIndex: number, field: string): bigint | null {
  const answer = parseJson(promiseOutcome(resultIndex, MAX_ANSWER_BYTES) ?? "") as Record<string, unknown> | null;
  const amount = answer?.[field];
  return typeof amount === "string" ? parseUnsigned(amount) : null;
}

/** Only a clear yes counts, since a failed transfer costs more. Some tokens show a total of zero for any stranger. */
export function readIsRegistered(resultIndex: number): boolean {
  return (readAmount(resultIndex, "total") ?? 0n) > 0n;
}

export function readPrice(resultIndex: number): bigint | null {
  return readAmount(resultIndex, "min");
}

export function withRegistration(promise: NearPromise, accountId: string, deposit: bigint, gas: Ggas): NearPromise {
  const args = `{"account_id":"${accountId}","registration_only":true}`;
  return withCall(promise, "storage_deposit", args, deposit, gas);
}

// The questions that a claim asks beside its first step

export function needsRegistration({ kind, deposit }: Asset): boolean {
  return kind === "ft" && deposit > 0n;
}

export function questionsTo({ isCheckingRegistration, asksPrice }: Asset): number {
  return (isCheckingRegistration ? 1 : 0) + (asksPrice ? 1 : 0);
}

/** A view writes nothing, so it gets less than a transfer does. */
function viewGas({ gas, namedGas }: Asset): Ggas {
  return Math.max((gas || ATTACHED.ftCall) - (ATTACHED.ftCall - ATTACHED.tokenView), namedGas);
}

export function gasToAsk(assets: Asset[]): Ggas {
  let gas = 0;
  for (const asset of assets) gas += questionsTo(asset) * (WORK.sendAsset + FEE.call + viewGas(asset));
  return gas;
}

export function withQuestions(firstStep: NearPromise, claim: Claim): NearPromise {
  let all = firstStep;
  for (const ft of claim.assets) {
    if (ft.isCheckingRegistration) all = all.and(askStorageBalance(ft.contract, claim.accountId, viewGas(ft)));
    if (ft.asksPrice) all = all.and(askPrice(ft.contract, viewGas(ft)));
    claim.gasSpent += questionsTo(ft) * tokenGasBurnt(ft);
  }
  return all;
}

/** Lowers each deposit to what its token needs. The first step's own result comes before the answers. */
export function readAnswers({ assets }: Claim): void {
  let resultIndex = 1;
  for (const ft of assets) {
    if (ft.isCheckingRegistration && readIsRegistered(resultIndex++)) ft.deposit = 0n;
    const price = ft.asksPrice ? readPrice(resultIndex++) : null;
    if (price && price < ft.deposit) ft.deposit = price;
    ft.isCheckingRegistration = ft.asksPrice = false;
  }
}
