// What has been typed for a new campaign, the request that it makes, and which field a refusal belongs beside.
import { MAX_LINKS, type ReadOptions } from "../../../campaign";
import { messageOf } from "../../../campaign/errors";
import { typedAccount, typedCount, typedNear, typedNumber } from "../../../campaign/typed";
import { formatLink, generateKeyPair, isLinkdropError, LIMITS } from "../../../client";
import type { DashboardConfig } from "../config";
import type { Kind } from "../kinds";
import type { PlanRequest } from "../work/tasks";

export interface Form {
  kind: Kind;
  /** Each field's text, under the name of the option that it gives. */
  text: Record<string, string>;
  /** The prefixes of the tokens' and the NFTs' fields, such as "ft3". */
  ft: string[];
  nft: string[];
  usesSheet: boolean;
  file?: File;
  reading: ReadOptions;
  checksAccounts: boolean;
  /** Funds the gas that Meteor attaches, although the links open a claim page. */
  suitsMeteor: boolean;
}

export type FieldErrors = Record<string, string>;

const LONGEST_NAME = 60;

export const newForm = ({ claimPageUrl, poapId }: DashboardConfig): Form => ({
  kind: "create",
  text: { page: claimPageUrl ?? "", poap: poapId ?? "", opensIn: "page" },
  ft: [],
  nft: [],
  usesSheet: false,
  reading: {},
  checksAccounts: true,
  suitsMeteor: false,
});

/** A kiosk's and a poster's links go to whoever comes. */
export const isForCrowd = ({ kind }: Form) => kind === "kiosk" || kind === "poster";
export const readsSheet = (form: Form) => form.usesSheet && !isForCrowd(form);
export const opensMeteor = ({ kind, text }: Form) => kind === "create" && text.opensIn === "meteor";
export const readingOf = ({ kind, reading }: Form): ReadOptions => ({ ...reading, isPlainList: kind === "tickets" });

/** A refusal quotes the time, and the browser puts a "T" before its hour. */
const plainTime = (text: string) => text.replace("T", " ");

function fileTitle(text: string): string {
  if (text.length <= LONGEST_NAME && !/^\.|[\\/:*?"<>|\p{C}]/u.test(text)) return text;
  throw new Error(`It names a file, so use up to ${LONGEST_NAME} letters, digits, spaces and hyphens.`);
}

/** Reads fields, and gathers what is wrong with them. An empty field gives undefined. */
class Fields {
  readonly errors: FieldErrors = {};

  constructor(private readonly form: Form) {}

  optional<Value = string>(name: string, parse = (text: string) => text as Value): Value | undefined {
    const text = this.form.text[name]?.trim();
    try {
      return text ? parse(text) : undefined;
    } catch (error) {
      this.errors[name] = messageOf(error);
      return undefined;
    }
  }

  needed<Value = string>(name: string, ifEmpty: string, parse?: (text: string) => Value): Value | undefined {
    if (!this.form.text[name]?.trim()) this.errors[name] = ifEmpty;
    return this.optional(name, parse);
  }
}

function tokenOptions(form: Form, fields: Fields): PlanRequest["options"] {
  const contracts = new Map<string, string>();
  for (const prefix of [...form.ft, ...form.nft]) {
    const contractId = fields.needed(`${prefix}.contract`, "Name the contract, or remove this.", typedAccount) ?? "";
    if (contractId && [...contracts.values()].includes(contractId))
      fields.errors[`${prefix}.contract`] = "It is named twice.";
    contracts.set(prefix, contractId);
  }
  const contractOf = (prefix: string) => contracts.get(prefix) ?? "";
  const orNone = <Item>(items: Item[]) => (items.length > 0 ? items : undefined);
  const byToken = (part: string, parse: (text: string) => string) =>
    orNone(
      [...contracts].flatMap(([prefix, contractId]) => {
        const value = fields.optional(`${prefix}.${part}`, parse);
        return value === undefined ? [] : [{ contractId, value }];
      }),
    );
  const amountOf = (name: string) =>
    readsSheet(form) ? fields.optional(name, typedNumber) : fields.needed(name, "Give an amount.", typedNumber);
  const idsOf = (name: string) =>
    fields.optional(name, (text) =>
      text
        .split(",")
        .map((id) => id.trim())
        .filter(Boolean),
    );
  return {
    ft: orNone(form.ft.map((prefix) => ({ contractId: contractOf(prefix), amount: amountOf(`${prefix}.amount`) }))),
    nft: orNone(form.nft.map((prefix) => ({ contractId: contractOf(prefix), tokenIds: idsOf(`${prefix}.ids`) }))),
    registrationCost: byToken("registrationCost", typedNear),
    tokenGas: byToken("gas", (text) => `${typedNumber(text)} TGas`),
  };
}

const giftOptions = (form: Form, fields: Fields): PlanRequest["options"] => ({
  ...tokenOptions(form, fields),
  sender: fields.optional("sender"),
  message: fields.optional("message"),
  picture: fields.optional("picture"),
  opens: fields.optional("opens", plainTime),
  expires: fields.optional("expires", plainTime),
  only: fields.optional<"existing-account" | "new-account">("only"),
  starterNear: fields.optional("starterNear", typedNear),
  ...(!isForCrowd(form) && {
    uses: fields.optional("uses", (text) => typedCount(text, 1, LIMITS.usesPerKey)),
    password: fields.optional("password"),
  }),
});

const ticketOptions = (fields: Fields): PlanRequest["options"] => ({
  event: fields.needed("event", "Name the event."),
  details: fields.optional("details"),
  poap: fields.needed("poap", "Name the contract that mints the keepsakes.", typedAccount),
  poapTitle: fields.optional("poapTitle"),
  poapDescription: fields.optional("poapDescription"),
  poapImage: fields.optional("poapImage"),
  password: fields.optional("doorPassword"),
});

function targetOf(form: Form, fields: Fields, { contractId }: DashboardConfig): PlanRequest["target"] {
  const link = { contractId, secretKey: generateKeyPair().secretKey };
  const redirect = fields.optional("redirect", (text) => {
    formatLink({ ...link, page: location.origin, redirectUrl: text });
    return text;
  });
  if (opensMeteor(form)) return { wallet: "meteor", redirect };
  const page = fields.needed("page", "Give the address of your claim page.", (text) => {
    formatLink({ ...link, page: text });
    return text;
  });
  return { page, redirect };
}

/** The request is whole only if there are no errors. */
export function readForm(form: Form, config: DashboardConfig) {
  const { kind, file } = form;
  const fields = new Fields(form);
  const options = {
    ...(kind === "tickets" ? ticketOptions(fields) : giftOptions(form, fields)),
    near: fields.optional("near", typedNear),
    ...(kind !== "poster" && {
      movesPerLink: fields.optional("movesPerLink", (text) => typedCount(text, 0, LIMITS.movesPerKey)) || undefined,
    }),
    lean: !(opensMeteor(form) || (kind === "create" && form.suitsMeteor)) || undefined,
  };
  if (readsSheet(form) && !file) fields.errors.file = "Choose a file.";
  const audience = readsSheet(form)
    ? file && { file, reading: readingOf(form) }
    : fields.needed("count", "Say how many links to make.", (text) => typedCount(text, 1, MAX_LINKS));
  const target = targetOf(form, fields, config);
  const title = fields.needed("name", "Give the campaign a name.", fileTitle) ?? "";
  const request: PlanRequest = { kind, options, audience: audience ?? 0, target, accountCheck: form.checksAccounts };
  return { title, request, errors: fields.errors };
}

/** By a refusal's reason, its code, or the client's name for the argument. */
const FIELDS: Record<string, string> = {
  GivesNothing: "near",
  OpensAfterExpiry: "expires",
  MeteorCannotClaim: "opensIn",
  NoWalletOnNetwork: "opensIn",
  WalletsCannotOpen: "opensIn",
  TooManyLinks: "count",
  opensAt: "opens",
  expiresAt: "expires",
  "event.name": "event",
  "event.details": "details",
  "event.poap": "poapImage",
  "event.poap.title": "poapTitle",
  "event.poap.description": "poapDescription",
  "event.poap.media": "poapImage",
};

const TOKEN_FIELDS: Record<string, string> = {
  NftsNotListed: "ids",
  WrongNftCount: "ids",
  BadAmount: "amount",
  RegistrationCostNeeded: "registrationCost",
};

/** The field that a plan's refusal is about, if any. "file" stands for the spreadsheet and how it is read. */
export function fieldOf(error: unknown, form: Form): string | undefined {
  if (!isLinkdropError(error)) return undefined;
  const { file, reason, argument, option, contractId, accountId } = error.facts;
  if (file !== undefined) return "file";
  const named = FIELDS[`${reason}`] ?? FIELDS[`${argument}`] ?? FIELDS[error.code];
  if (named) return named;
  const isAtFault = (name: string) => form.text[name]?.trim().toLowerCase() === (contractId ?? accountId ?? null);
  if (form.kind === "tickets") return option === "password" ? "doorPassword" : ["poap"].find(isAtFault);
  const prefix = [...form.ft, ...form.nft].find((one) => isAtFault(`${one}.contract`));
  if (prefix) return `${prefix}.${TOKEN_FIELDS[`${reason}`] ?? TOKEN_FIELDS[error.code] ?? "contract"}`;
  return typeof option === "string" && form.text[option] ? option : undefined;
}
