// What a campaign file holds. Files in users' hands must stay readable: add fields, and never change a meaning.
import type { DropSpec, KeyPair, LinkSpec, LinkTarget, SignedTransaction } from "../client";

export const MAX_LINKS = 100_000;

/** Where a campaign was made, and by whom. */
export interface Origin {
  /** The node's own name for its chain, or "localnet". */
  network: string;
  /** It is recorded only if it is not the network's usual address. */
  rpcUrl?: string;
  contractId: string;
  funderId: string;
}

export interface CampaignDrop {
  id: string;
  spec: DropSpec;
  nftTokenIds?: Record<string, readonly string[]>;
  /** The uses that had been claimed when the drop was closed. */
  finalClaims?: number;
  /** How far the search for claimers has come: a block, and the drop's count of claims there. */
  searched?: { height: number; claims: number };
  /** The stretch of that search in which claims could not be read, as when the node had dropped their blocks. */
  missed?: { after: { height: number; claims: number }; claimCount: number };
  /** A block just before the refund closed the drop, by which its claims can still be found. */
  openAt?: number;
}

export interface CampaignLink extends KeyPair {
  /** An index into `drops`. */
  drop: number;
  /** The recipient's row, in the order of `columns`. */
  cells?: string[];
  recipientId?: string;
  extraNear?: string;
  /** On top of the drop's amounts, and in the same units. */
  extraFts?: LinkSpec["extraFts"];
  /** Only if its holder can move it: its number in the drop, by which the contract finds it under any key. */
  keyId?: number;
  /** The public key that it was last seen under, once a holder has moved it. The secret here then no longer works. */
  movedTo?: string;
  /** Stored with the link on the chain, for anyone to read. */
  metadata?: string;
  /** The key that a reissue is moving the link to. */
  next?: KeyPair;
  /** The chain forgets a link that has ended, so how it ended is kept here. */
  ended?: "claimed" | "refunded";
  /** A refund found it claimed, with something left to collect. It still counts as claimed once that is taken back. */
  wasClaimed?: true;
  claimedBy?: string[];
}

export interface Campaign extends Origin {
  /** The kind of its recipe, which is also the name of the command that makes it. */
  kind: string;
  /** A hash of what was asked for, which tells a second run of the same request from a different one. */
  request: string;
  /** Every link is on the chain. Until then, none is handed out. */
  created: boolean;
  /** Until then, the latest drop's creation, and its key's nonce before it. They show a copy what became of that drop. */
  creation?: { dropId: string; transaction: SignedTransaction; nonceBefore: string };
  /** A dashboard pays for it, and may have left its key on the funder's account and NEAR in their balance. */
  paidFromBalance?: true;
  /** A refund of the whole campaign has begun. */
  refunded?: boolean;
  target: LinkTarget & { redirectUrl?: string };
  /** Wallets cannot open these links. */
  needsPage?: boolean;
  /** The most gas that a claim needs. */
  requiredGas?: string;
  password?: string;
  /** The uses that the password guards, when not all. */
  passwordUses?: number[];
  /** Printed on the cards. */
  title?: string;
  /** What each link gives, where the drop's own assets do not say it well. */
  gift?: string;
  /** A poster's or a kiosk's secret, from which the id of its one drop and its links' keys derive. */
  seed?: string;
  /** Whatever else the kind needs to finish. */
  details?: Record<string, unknown>;
  drops: CampaignDrop[];
  columns: string[];
  links: CampaignLink[];
}

/** Each drop with its links, in the campaign's order. */
export function linksByDrop<Link extends { drop: number }, Drop>(campaign: { drops: Drop[]; links: Link[] }) {
  const groups = campaign.drops.map((drop) => ({ drop, links: [] as Link[] }));
  for (const link of campaign.links) groups[link.drop]?.links.push(link);
  return groups;
}

/** The first moment after which a link of the drop can no longer give everything. */
export function deadlineOf({ spec }: CampaignDrop): Date | undefined {
  const ends = (spec.uses ?? [spec]).flatMap(({ expiresAt }) => expiresAt ?? spec.expiresAt ?? []);
  return ends.length > 0 ? new Date(Math.min(...ends.map((end) => new Date(end).getTime()))) : undefined;
}

/** Describes links as the client takes them, without their secret keys. */
export const linkSpecs = ({ password, passwordUses }: Campaign, links: CampaignLink[]) =>
  links.map(({ publicKey, recipientId, extraNear, extraFts, metadata }) => ({
    publicKey,
    recipientId,
    extraNear,
    extraFts,
    metadata,
    password,
    passwordUses,
  }));
