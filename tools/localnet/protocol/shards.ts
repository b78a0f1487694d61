import type { Json } from "./json";

/** A shard holds the accounts from its boundary up to, but without, the next. Its id is not its index. */
export interface ShardLayout {
  boundaries: string[];
  ids: number[];
}

export const ONE_SHARD: ShardLayout = { boundaries: [], ids: [0] };

/** As on a network whose shards have been split, the ids are out of order and shard 0 is gone. */
export const TEN_SHARDS: ShardLayout = {
  boundaries: ["650", "aurora", "aurora-0", "drops", "earn", "game", "kiosk", "poap", "user-5"],
  ids: [10, 11, 1, 8, 9, 6, 7, 4, 12, 13],
};

export function shardOf({ boundaries, ids }: ShardLayout, accountId: string): number {
  return ids[boundaries.filter((boundary) => boundary <= accountId).length] ?? 0;
}

/** `TEN_SHARDS` as nearcore reports a layout, with the splits that would have led to it. */
export const TEN_SHARDS_VIEW: Json = {
  V3: {
    boundary_accounts: TEN_SHARDS.boundaries,
    shard_ids: TEN_SHARDS.ids,
    id_to_index_map: Object.fromEntries(TEN_SHARDS.ids.map((id, index) => [id, index])),
    shards_split_map: { 0: [10, 11], 2: [8, 9], 3: [6, 7], 5: [12, 13] },
    last_split: 5,
  },
};
