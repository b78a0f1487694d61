// Telling another contract about a link's NFT. It gets no deposit, and all the gas that is left.
import { NearPromise } from "near-sdk-js";
import { asText } from "../../shared/args";
import { gasLeft, type Ggas } from "../../shared/context";
import type { Key } from "../../shared/keys";
import { type ByteString, promiseOutcome } from "../../shared/native";
import { withCall } from "../../shared/promises";
import { Callback, callbackCost } from "../callbacks";
import { ATTACHED, FEE, WORK } from "../gas";
import { dropOf, links } from "../state/links";
import { movableOf } from "../state/movables";
import { LIMITS } from "../wire";
import { changeOwner } from "./movable-links";

const refusalCallback = new Callback("resolve_transfer_call", { version: 1, key: "" as Key, sender: "", receiver: "" });

const TAKE_BACK_GAS: Ggas = WORK.checkMove + WORK.changeNft;

export const asMessage = (value: unknown, name: string) => asText(value, name, LIMITS.messageBytes);

/** What it takes to make the call, with the least that its receiver gets. */
export function gasForHook(args: ByteString): Ggas {
  return WORK.finish + FEE.call + args.length * (FEE.argumentByte + WORK.callbackByte) + ATTACHED.leastForCall;
}

export function callHook(receiver: string, method: string, args: ByteString, reserved: Ggas = 0): NearPromise {
  const leftOver = Math.max(0, Math.floor(gasLeft() - gasForHook(args) - reserved));
  return withCall(NearPromise.new(receiver), method, args, 0n, ATTACHED.leastForCall + leftOver);
}

export function gasToOffer(args: ByteString): Ggas {
  return gasForHook(args) + callbackCost(TAKE_BACK_GAS);
}

/** Asks the new owner of the link under `key` whether it keeps it. */
export function offerToReceiver(key: Key, sender: string, receiver: string, args: ByteString): NearPromise {
  const callback = refusalCallback.promise({ version: 1, key, sender, receiver }, TAKE_BACK_GAS);
  return callHook(receiver, "nft_on_transfer", args, callbackCost(TAKE_BACK_GAS)).then(callback);
}

/** Gives false if the link went back. One that has moved on, is moving or has ended stays as it is. */
export function resolveTransferCall(input: ByteString): boolean {
  const { key, sender, receiver } = refusalCallback.read(input);
  const link = promiseOutcome(0, 5) === "false" ? null : links.get(key);
  if (link === null || link.isBeingReplaced || !dropOf(link).hasNftKeys || movableOf(link).owner !== receiver)
    return true;
  changeOwner(dropOf(link), link, sender, "");
  return false;
}
