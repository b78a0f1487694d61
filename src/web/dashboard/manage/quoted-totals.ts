/** The cost of each campaign that this tab has planned and not yet begun to pay for, by its file's name. */
export const quotedTotals = new Map<string, bigint>();
