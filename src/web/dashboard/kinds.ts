import type { IconName } from "../ui/icon";

interface KindLook {
  name: string;
  icon: IconName;
  about?: string;
}

/** The campaigns that the dashboard makes, by their files' `kind`. */
export const KINDS = {
  create: { name: "Gifts", icon: "gift", about: "A link for each person, with NEAR, tokens or NFTs" },
  tickets: { name: "Tickets", icon: "scan", about: "Scanned once at the door, and then a keepsake" },
  kiosk: { name: "Kiosk", icon: "person", about: "A screen that shows each visitor a new code" },
  poster: { name: "Poster", icon: "picture", about: "One printed code that many people scan" },
} satisfies Record<string, KindLook>;

export type Kind = keyof typeof KINDS;

/** The command also makes kinds that the dashboard only looks after. */
export const kindOf = (kind = ""): KindLook =>
  Object.hasOwn(KINDS, kind)
    ? KINDS[kind as Kind]
    : { name: kind === "trial" ? "Trial accounts" : "Links", icon: "link" };
