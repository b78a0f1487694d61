import { LIMITS, type DropInfo, type KeyInfo } from "../../contracts/linkdrop/wire/index";
import { chunks, mapLimited, VIEWS_AT_ONCE } from "../batches";
import { signerOf, type Client } from "../client";
import { viewContract } from "../contract";
import { isLinkdropError, nullOn } from "../errors";

const viewDrop = (client: Client, dropId: string) => viewContract(client, "get_drop_information", { drop_id: dropId });

/** For its counts and its stock. A large drop is `abridged`, and then has no `asset_data`. */
export const getDropSummary = (client: Client, { dropId }: { dropId: string }): Promise<DropInfo | null> =>
  viewDrop(client, dropId).catch(nullOn("UnknownDrop"));

/** Throws `UnknownDrop`. Uses that are too many for one view are read page by page. */
export async function requireDrop(client: Client, { dropId }: { dropId: string }): Promise<DropInfo> {
  const drop = await viewDrop(client, dropId);
  if (!drop.abridged || drop.asset_data.length > 0) return drop;
  const groups = pages((page) => viewContract(client, "get_asset_data", { drop_id: dropId, ...page }));
  for await (const group of groups) drop.asset_data.push(group);
  return drop;
}

/** Null if there is no such drop, or no longer. */
export const getDrop = (client: Client, { dropId }: { dropId: string }): Promise<DropInfo | null> =>
  requireDrop(client, { dropId }).catch(nullOn("UnknownDrop"));

/** Entries can hold long call arguments, and a page of those is more than a view may compute or return. */
const isPageTooLarge = (error: unknown) => isLinkdropError(error, "LimitExceeded", "ContractPanicked");

/** Takes smaller pages if it has to. A removal during the walk moves the last entry, which can then be missed. */
export async function* pages<Item>(read: (page: { from_index: number; limit: number }) => Promise<Item[]>) {
  let limit: number = LIMITS.keysPerCall;
  for (let index = 0; ;) {
    let page: Item[];
    try {
      page = await read({ from_index: index, limit });
    } catch (error) {
      if (limit === 1 || !isPageTooLarge(error)) throw error;
      limit = Math.ceil(limit / 4);
      continue;
    }
    if (page.length === 0) return;
    yield* page;
    index += page.length;
  }
}

/** A funder's drops: the signer's unless one is named. */
export async function* listDrops(client: Client, { funderId }: { funderId?: string } = {}): AsyncGenerator<DropInfo> {
  const account_id = funderId ?? signerOf(client).accountId;
  for await (const listed of pages((page) => viewContract(client, "get_drops_for_funder", { account_id, ...page }))) {
    const drop = listed.abridged ? await getDrop(client, { dropId: listed.drop_id }) : listed;
    if (drop) yield drop;
  }
}

/** A drop's live links. It needs no secrets. */
export const listLinks = (client: Client, { dropId }: { dropId: string }): AsyncGenerator<KeyInfo> =>
  pages((page) => viewContract(client, "get_keys_for_drop", { drop_id: dropId, ...page }));

async function readKeys(client: Client, keys: string[]): Promise<(KeyInfo | null)[]> {
  try {
    return await viewContract(client, "get_key_information_batch", { keys });
  } catch (error) {
    if (keys.length === 1 || !isPageTooLarge(error)) throw error;
    return (await mapLimited(chunks(keys, Math.ceil(keys.length / 4)), 1, (part) => readKeys(client, part))).flat();
  }
}

/** A link keeps this id whatever its key. The views take it in place of a key, and it is the link's id as an NFT. */
export const linkIdOf = (dropId: string, keyId: number): string => `${dropId}:${keyId}`;

/** Reduces each batch with `keep` as it arrives, so that a large campaign is never held in full. */
export async function mapKeyInfos<Kept>(
  client: Client,
  publicKeys: readonly string[],
  keep: (info: KeyInfo | null) => Kept,
): Promise<Kept[]> {
  const read = async (keys: string[]) => (await readKeys(client, keys)).map(keep);
  return (await mapLimited(chunks(publicKeys, LIMITS.keysPerCall), VIEWS_AT_ONCE, read)).flat() as Kept[];
}

/** One entry for each key, in order: null where there is no such link. */
export const getKeyInfos = (client: Client, publicKeys: readonly string[]) =>
  mapKeyInfos(client, publicKeys, (info) => info);
