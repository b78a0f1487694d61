// The dashboard's addresses. None holds a secret, since wallets are told the page's address.
const FILE_ENDING = ".campaign.json";

export const PLACES = { home: "#", create: "#new", drops: "#drops" } as const;

/** A campaign is stored under its file's name, and shown without the ending. */
export const fileNameOf = (title: string): string => title + FILE_ENDING;
export const titleOf = (fileName: string): string => fileName.replace(/(\.campaign)?( ?\(\d+\))?\.json$/i, "");

export const placeOf = (fileName: string): string => `#${new URLSearchParams({ campaign: fileName })}`;
export const campaignAt = (fragment: string): string | null => new URLSearchParams(fragment).get("campaign");
