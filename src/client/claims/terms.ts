// What a link holds and how it is claimed, from our contract or from any other that speaks NEP-452, a draft or Keypom.
import type { ClaimMethod, ClaimStatus } from "../../contracts/linkdrop/wire/index";
import { TGAS } from "../amounts";
import type { Client } from "../client";
import { contractError } from "../contract-errors";
import { isLinkdropError, LinkdropError } from "../errors";
import { dig, isObject } from "../json";
import { accountNotFound } from "../near/failures";
import { recheckIfMissing } from "../near/freshness";
import { getAccessKey, getAccount, nullIfRefused, view } from "../near/query";
import type { NftId } from "../tokens";
import {
  accountOf,
  amountOf,
  callsOfUse,
  countOf,
  listOf,
  readCalls,
  readFts,
  readGift,
  readMove,
  readNfts,
  settingOfUse,
  type LinkCall,
  type LinkFt,
  type MoveTerms,
} from "./answers";

/** What wallets attach when a contract does not say. */
export const WALLET_GAS = 100n * TGAS;
const CLAIM_METHODS: ClaimMethod[] = ["claim", "create_account_and_claim"];

export interface LinkTerms {
  contractId: string;
  publicKey: string;
  dropId: string | null;
  /** Null if the contract does not say. */
  funderId: string | null;
  /** What `giftNoteOf` reads. */
  dropMetadata: string | null;
  /** The next use's deadline. */
  expiresAt: Date | null;
  /** What the next use gives. */
  near: bigint;
  /** A claim into an account that exists gets the rest, and returns the NEAR to whoever paid. */
  nearOnlyForNewAccounts: boolean;
  fts: LinkFt[];
  nfts: NftId[];
  /** Claims take a drop's NFTs in turn, so this link may get others than `nfts`. */
  nftsMayDiffer: boolean;
  calls: LinkCall[];
  requiredGas: bigint;
  /** The number of the next use, from 1. */
  use: number;
  usesLeft: number;
  /** How many earlier claims left something to collect. `listUndelivered` tells what, and for whom. */
  undelivered: number;
  canClaimToExisting: boolean;
  canClaimToNew: boolean;
  /** New accounts go directly under this one. Null if the contract does not say. */
  rootAccountId: string | null;
  /** The one account that may claim it. */
  recipientId: string | null;
  needsPassword: boolean;
  /** Present only if the link can move to another key. */
  move?: MoveTerms;
  /** Why it cannot be claimed now. Other contracts tell neither this nor whether they need a password. */
  refusal: LinkdropError | null;
  /** Whether the contract is this project's. */
  isOurs: boolean;
  /** The NEAR that the link may still spend on gas. Null if unlimited. */
  allowance: bigint | null;
  /** `get_key_information` as it came, or null. */
  keyInfo: unknown;
}

/** What a contract and the chain say of a link. */
interface Answers {
  status: Partial<ClaimStatus> | null;
  info: unknown;
  drop: unknown;
  near: bigint;
  methods: ClaimMethod[];
  allowance: bigint | null;
}

/** A password's hashes depend on the key that the link had when they were made. */
export const passwordKeyOf = ({ move, publicKey }: LinkTerms): string => move?.passwordKey ?? publicKey;

export const unknownLink = (publicKey: string) => contractError("UnknownKey", { public_key: publicKey });

/** For `promise.catch`. A link that may be cut short is not called used just because its key is not on chain. */
export const doubtIfCutShort =
  ({ mayBeCutShort }: { mayBeCutShort?: boolean }) =>
  (error: unknown): never => {
    if (!mayBeCutShort || !isLinkdropError(error, "UnknownKey")) throw error;
    const message = "This link may be cut short: compare its end with the original. If it is whole, it has been used.";
    throw new LinkdropError("UnknownKey", message, { ...error.facts, mayBeCutShort });
  };

export function refusalOf(status: unknown): LinkdropError | null {
  const code = dig(status, "refusal", "code");
  const facts = dig(status, "refusal", "facts");
  return typeof code === "string" ? contractError(code, isObject(facts) ? facts : {}) : null;
}

const ask = (client: Client, method: string, key?: string) =>
  view(client, { method, args: { key } }).catch(nullIfRefused);

const methodsIn = (listed: unknown) => CLAIM_METHODS.filter((method) => listOf(listed).includes(method));

/** For a contract whose status does not hold the whole link, or that has no such view. */
async function askInParts(client: Client, publicKey: string, status: Answers["status"]): Promise<Answers | null> {
  const [accessKey, info, drop] = await Promise.all([
    getAccessKey(client, { accountId: client.contractId, publicKey }),
    ask(client, "get_key_information", publicKey),
    ask(client, "get_drop_information", publicKey),
  ]);
  if (!accessKey) return null;
  const near =
    amountOf(dig(info, "yoctonear"), dig(info, "yoctoNEAR"), dig(info, "balance")) ??
    amountOf(await ask(client, "get_key_balance", publicKey));
  if (near === undefined) return null;
  const { methodNames = [], allowance = null } = accessKey.limits ?? {};
  const methods = methodsIn(status?.methods ?? (methodNames.length > 0 ? methodNames : CLAIM_METHODS));
  return { status, info, drop, near, methods, allowance };
}

async function askAboutLink(client: Client, publicKey: string): Promise<Answers | null> {
  let answer: unknown = null;
  try {
    answer = await view(client, { method: "get_claim_status", args: { key: publicKey } });
  } catch (error) {
    if (isLinkdropError(error, "UnknownKey", "AccountNotFound")) return null;
    nullIfRefused(error);
  }
  const status = typeof dig(answer, "claimable") === "boolean" ? (answer as Partial<ClaimStatus>) : null;
  const info: unknown = status?.key_info;
  const near = amountOf(dig(info, "yoctonear"));
  if (!status || near === undefined) return askInParts(client, publicKey, status);

  const methods = methodsIn(status.methods);
  const givesNothing = near === 0n && ["ft_list", "nft_list", "fc_list"].every((list) => !listOf(dig(info, list))[0]);
  const mayBeEmptyUse = givesNothing && methods.includes("create_account_and_claim");
  const drop = mayBeEmptyUse ? await ask(client, "get_drop_information", publicKey) : null;
  // The contract's own estimate saves asking for the access key.
  const estimate = dig(info, "allowance");
  return {
    status,
    info,
    drop,
    near,
    methods,
    allowance: Number.isInteger(estimate) ? BigInt(estimate as number) : null,
  };
}

/** The classic contract, known by its lone `balance`, makes accounts under itself. */
async function readRoot(client: Client, { status, info, drop }: Answers, use: number): Promise<string | null> {
  const isClassic = isObject(info) && Object.keys(info).join() === "balance";
  return (
    accountOf(status?.root_account_id, settingOfUse(drop, use, "root_account_id")) ??
    (isClassic ? client.contractId : accountOf(await ask(client, "get_root_account")))
  );
}

export async function readTerms(client: Client, publicKey: string): Promise<LinkTerms> {
  const { contractId } = client;
  const answers = await recheckIfMissing(client, () => askAboutLink(client, publicKey));
  if (!answers) {
    throw (await getAccount(client, { accountId: contractId })) ? unknownLink(publicKey) : accountNotFound(contractId);
  }
  const { status, info, drop, methods, allowance } = answers;
  const use = countOf(status?.use, dig(info, "cur_key_use")) ?? 1;
  const isEmptyUse = callsOfUse(drop, use) === null;
  const canClaimToExisting = methods.includes("claim");
  // An empty use makes no account. A link that allows no other method still has to get past it.
  const canClaimToNew = methods.includes("create_account_and_claim") && !(isEmptyUse && canClaimToExisting);
  const refundsNear = (status?.refund_deposit ?? settingOfUse(drop, use, "refund_deposit")) === true;
  const near = isEmptyUse || (refundsNear && !canClaimToNew) ? 0n : answers.near;
  const dropId = dig(info, "drop_id");
  const nfts = await readNfts(client, info, drop);
  return {
    contractId,
    publicKey,
    dropId: typeof dropId === "string" ? dropId : null,
    ...readGift(status, drop, use),
    near,
    nearOnlyForNewAccounts: refundsNear && near > 0n && canClaimToExisting,
    fts: readFts(info, drop),
    nfts,
    nftsMayDiffer: nfts.length > 0 && (countOf(status?.nfts_in_stock) ?? Infinity) > nfts.length,
    calls: readCalls(info, drop, use),
    requiredGas: amountOf(dig(info, "required_gas"), dig(drop, "required_gas")) || WALLET_GAS,
    use,
    usesLeft: countOf(dig(info, "uses_remaining"), dig(info, "remaining_uses")) ?? 1,
    undelivered: (status && countOf(dig(info, "undelivered"))) ?? 0,
    canClaimToExisting,
    canClaimToNew,
    rootAccountId: await readRoot(client, answers, use),
    recipientId: accountOf(status?.recipient_id),
    needsPassword: status?.needs_password === true,
    ...readMove(status, publicKey),
    refusal: refusalOf(status),
    isOurs: status !== null,
    allowance,
    keyInfo: info,
  };
}
