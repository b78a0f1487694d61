// What a cell looks like, in whatever language.
import { isAccountId, isImplicitAccountId } from "../../client";

export type Kind = "empty" | "email" | "account" | "number" | "text";

const EMAIL = /^[^\s@]+@[^\s@]+\.[^\s@]+$/;
const ACCOUNT = /^@?[\w.-]+\.(near|testnet|tg|sweat|aurora)$|^(0x)?[\da-f]{40,64}$/i;
/** With a currency's sign or a unit beside it, as in "$5" and "5 USDC". */
const NUMBER = /^'?(?:[A-Z]{0,2}\p{Sc} ?)?\+?([.,]?\d[\d.,'’\s]{0,40}?)\s?(?:\p{Sc}|\p{L}[\p{L}.]{0,9})?$/u;

const TOKENS = /^((w|st)?near|usd[ct](\.e)?|w?btc|w?eth)$/i;
/** In lower case, some of these are people's names or plain words. */
const CAPITAL_SYMBOLS =
  /^(DAI|FRAX|AURORA|REF|SWEAT|USD|EUR|GBP|JPY|CNY|CHF|CAD|AUD|INR|BRL|MXN|RUB|UAH|VND|KRW|NGN|TRY|PLN)$/;

export function kindOf(cell: string): Kind {
  if (cell === "") return "empty";
  if (cell.length > 254) return "text";
  if (ACCOUNT.test(cell)) return "account";
  if (NUMBER.test(cell)) return "number";
  return EMAIL.test(cell) ? "email" : "text";
}

/** The digits and marks of a cell of the kind "number". */
export const digitsOf = (cell: string) => NUMBER.exec(cell)?.[1]?.trim();

/** It tells only that a word names some token or currency, and never which contract that is. */
export const isKnownSymbol = (word: string) => TOKENS.test(word) || CAPITAL_SYMBOLS.test(word);

/** Tells "usdc.near" from a symbol, even from "USDC.e". */
export function isContractName(cell: string): boolean {
  const id = cell.toLowerCase();
  return isAccountId(id) && (/\.[^.]{2,}$/.test(id) || isImplicitAccountId(id));
}

export function isMostly<Item>(items: readonly Item[], test: (item: Item) => boolean): boolean {
  return items.length > 0 && items.filter(test).length * 2 >= items.length;
}
