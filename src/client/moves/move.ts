// A move is signed with the link's key and ends that key, so however often it is sent, it happens once.
import type { MoveTerms } from "../claims/answers";
import { queueAt } from "../claims/crowd";
import { doubtIfCutShort, readTerms, unknownLink, type LinkTerms } from "../claims/terms";
import type { Client } from "../client";
import { contractPlan, viewContract } from "../contract";
import { contractError } from "../contract-errors";
import { isLinkdropError, LinkdropError, nullOn } from "../errors";
import { keySigner, normalizePublicKey } from "../keys";
import { normalizeAccountId } from "../near/account-id";
import { recheckIfMissing, requireHeight } from "../near/freshness";
import type { Outcome } from "../near/outcome";
import { getAccessKey } from "../near/query";
import { triesWhileBehind } from "../near/rpc";
import { nullIfForgotten } from "../near/send";
import { resumeStep, transact, writeOnly, type Journal } from "../near/transact";

/** What `parseLink` returns can be spread into these. */
export interface MoveParameters {
  secretKey: string;
  /** The client's contract unless given. */
  contractId?: string;
  mayBeCutShort?: boolean;
  /** A key that has never been a link. Store its secret before this call. */
  newPublicKey: string;
  /** For a link that is an NFT: its new owner. By default it has none. */
  receiverId?: string;
  /** With it, a repeat also reports a move whose new link has since been claimed or moved on. */
  journal?: Journal;
}

/** Gives what the link's own key needs for a move, or throws why the contract would refuse it. */
export function requireMove({ move, usesLeft }: LinkTerms): MoveTerms {
  if (!move) throw contractError("LinkNotMovable", {});
  if (usesLeft === 0) throw contractError("LinkUsedUp", {});
  if (move.ownerId !== null) throw contractError("Unauthorized", { allowed: move.ownerId, caller: "the link's key" });
  if (move.movesLeft === 0) throw contractError("NoMovesLeft", {});
  return move;
}

/** The contract adds the new access key in one receipt, and gives it the link in the next. */
async function hasLink(client: Client, publicKey: string): Promise<boolean> {
  const accessKey = { accountId: client.contractId, publicKey };
  for await (const _ of triesWhileBehind(client)) {
    if (!(await recheckIfMissing(client, () => getAccessKey(client, accessKey)))) break;
    if (await viewContract(client, "get_key_information", { key: publicKey }).catch(nullOn("UnknownKey"))) return true;
  }
  return false;
}

async function move(base: Client, parameters: MoveParameters): Promise<Outcome | null> {
  const { contractId = base.contractId, secretKey, journal, receiverId } = parameters;
  const signer = keySigner({ accountId: contractId, secretKey });
  const client = { ...base, contractId, signer };
  const { publicKey } = signer;
  const newKey = normalizePublicKey(parameters.newPublicKey);
  if (newKey === publicKey) throw new LinkdropError("InvalidArgument", "newPublicKey must differ from the link's key.");
  const args = { memo: newKey, receiver_id: receiverId === undefined ? undefined : normalizeAccountId(receiverId) };
  let before: LinkTerms | undefined;

  async function plan() {
    requireHeight(client);
    before = await readTerms(client, publicKey);
    // A refusal on chain would burn gas that the link's claims need.
    if (before.refusal?.code === "LinkBusy") throw before.refusal;
    return contractPlan(client, "nft_transfer", args, { gas: requireMove(before).requiredGas });
  }

  const step = `move ${publicKey} ${newKey}`;
  const earlier = await resumeStep(client, { journal, step })
    .catch(nullOn("AccessKeyNotFound", "NotEnoughAllowance"))
    .catch(nullIfForgotten);
  if (earlier && !earlier.failure) return earlier;

  const waitForTurn = queueAt(client, publicKey);
  for (;;) {
    try {
      return await transact(client, { plan, journal: journal && writeOnly(journal), step });
    } catch (error) {
      if (isLinkdropError(error, "UnknownKey", "AccessKeyNotFound")) {
        if (await hasLink(client, newKey)) return null;
        throw unknownLink(publicKey);
      }
      if (!(await waitForTurn(error, before))) throw error;
    }
  }
}

/**
 * Moves a link to a new key with one of its prepaid moves, and so ends the old key. Its uses and passwords stay as they
 * are. It is safe to repeat with the same new key, and gives null if an earlier call had done it. `UnknownKey` means
 * that the link was claimed, taken back or moved elsewhere.
 */
export const moveLink = (client: Client, parameters: MoveParameters): Promise<Outcome | null> =>
  move(client, parameters).catch(doubtIfCutShort(parameters));
