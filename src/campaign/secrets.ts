// A campaign's keys and drop ids are random, unless it has a seed that they all derive from.
import { crowdDropId, crowdKey, generateKeyPair, type KeyPair, newDropId } from "../client";
import type { Campaign } from "./campaign";

type Seeded = Pick<Campaign, "seed">;

export const newKeyFor = ({ seed }: Seeded, index: number): KeyPair =>
  seed === undefined ? generateKeyPair() : crowdKey(seed, index + 1);

export const newDropIdFor = ({ seed }: Seeded): string => (seed === undefined ? newDropId() : crowdDropId(seed));
