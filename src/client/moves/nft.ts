// Links that are NFTs. An account acts on one by its id, and a link's own key acts on that link.
import type { LinkToken } from "../../contracts/linkdrop/wire/index";
import { parseNear, type NearAmount } from "../amounts";
import type { Client } from "../client";
import { callContract, contractPlan, viewContract } from "../contract";
import { contractError } from "../contract-errors";
import { pages } from "../drops/read";
import { keySigner, normalizePublicKey } from "../keys";
import { normalizeAccountId } from "../near/account-id";
import type { Outcome } from "../near/outcome";
import { reconcile, type Journal } from "../near/transact";

/** More than the storage that a secp256k1 key takes beyond an ed25519 one. What a move does not need is sent back. */
const LONG_KEY_DEPOSIT = 10n ** 22n;

/** Null if the link has ended, or is no NFT. One that has no owner names the contract. */
export const getLinkToken = (client: Client, { tokenId }: { tokenId: string }): Promise<LinkToken | null> =>
  viewContract(client, "nft_token", { token_id: tokenId });

/** One owner's links, or without `ownerId` all that are NFTs. */
export const listLinkTokens = (client: Client, { ownerId }: { ownerId?: string } = {}): AsyncGenerator<LinkToken> =>
  pages((page) =>
    ownerId === undefined
      ? viewContract(client, "nft_tokens", page)
      : viewContract(client, "nft_tokens_for_owner", { account_id: normalizeAccountId(ownerId), ...page }),
  );

export interface TransferLinkParameters {
  /** `<drop id>:<key id>`. */
  tokenId: string;
  /** From whoever gets the link, who alone should know its secret. */
  newPublicKey: string;
  /** The new owner. By default the link then has none. */
  receiverId?: string;
  /** For a market: the approval under which the link was listed. */
  approvalId?: number;
  /** For a market: the outcome's `value` then says how to share this price. Paying that out is up to the market. */
  price?: NearAmount;
  journal?: Journal;
}

/** Moves a link as its owner or an approved account, who pays its new allowance. Null if the new key already has it. */
export function transferLink(client: Client, parameters: TransferLinkParameters): Promise<Outcome | null> {
  const { tokenId, receiverId, approvalId, price, journal } = parameters;
  async function plan() {
    const args = {
      token_id: tokenId,
      memo: normalizePublicKey(parameters.newPublicKey),
      receiver_id: receiverId === undefined ? undefined : normalizeAccountId(receiverId),
      approval_id: approvalId,
    };
    const { move, key_info } = await viewContract(client, "get_claim_status", { key: tokenId });
    if (key_info.pk === args.memo) return null;
    if (!move) throw contractError("LinkNotMovable", {});
    const payment = { deposit: BigInt(move.deposit) + LONG_KEY_DEPOSIT };
    return price === undefined
      ? contractPlan(client, "nft_transfer", args, payment)
      : contractPlan(client, "nft_transfer_payout", { ...args, balance: `${parseNear(price)}` }, payment);
  }
  return reconcile(client, { plan, journal, step: `transfer ${tokenId} ${parameters.newPublicKey}` });
}

/** With `tokenId` the client's signer acts, as the owner. With `secretKey` the link does, and pays the gas. */
export type ApprovalParameters = ({ tokenId: string } | { secretKey: string; contractId?: string }) & {
  accountId: string;
};

async function changeApproval(
  client: Client,
  method: "nft_approve" | "nft_revoke",
  who: ApprovalParameters,
  msg?: string,
) {
  const args = { account_id: normalizeAccountId(who.accountId), msg };
  if (!("secretKey" in who)) return callContract(client, method, { ...args, token_id: who.tokenId }, { deposit: 1n });
  const { secretKey, contractId = client.contractId } = who;
  const asLink = { ...client, contractId, signer: keySigner({ accountId: contractId, secretKey }) };
  // A link's allowance is sure to afford only the gas of its claim.
  const { required_gas } = await viewContract(asLink, "get_claim_status", { key: asLink.signer.publicKey });
  return callContract(asLink, method, args, { gas: BigInt(required_gas) });
}

/** Lets an account move the link until it is next moved or claimed. With `msg`, that account's `nft_on_approve` is called. */
export const approveLink = (client: Client, parameters: ApprovalParameters & { msg?: string }): Promise<Outcome> =>
  changeApproval(client, "nft_approve", parameters, parameters.msg);

export const revokeLink = (client: Client, parameters: ApprovalParameters): Promise<Outcome> =>
  changeApproval(client, "nft_revoke", parameters);
