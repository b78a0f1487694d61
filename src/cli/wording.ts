// A campaign's errors and warnings name only the cause. This adds the flag or the command that mends each one.
import {
  type Campaign,
  type CampaignError,
  type CampaignFacts,
  type CampaignWarning,
  chooseLinks,
  type Reason,
  type WarningCode,
} from "../campaign";
import { isReissuing } from "../campaign/links";
import { problemLines } from "../campaign/recipients/problems";
import { FILE_ERRORS, rowsAdvice } from "./file-wording";
import { shellWord, type Terminal } from "./terminal";

/** Each flag has its option's name, so "tokenGas" is --token-gas. */
const flag = (option = "") => `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

export const finishAdvice = (path: string, kind: string) => `Finish it with: linkdrop ${kind} ${shellWord(path)}`;

export const LOST_FILE_ADVICE =
  "If the file is lost, linkdrop balance lists your drops, and linkdrop refund --drop ID takes one back.";

const ERRORS: Record<Reason, (cause: string, facts: CampaignFacts) => string> = {
  BadValue: (cause, { option }) => `${flag(option)} ${cause}`,
  NodeOnOtherNetwork: (cause) => `${cause} Check --rpc and LINKDROP_RPC.`,
  Unfinished: (cause, { file = "", kind = "" }) => `${cause} ${finishAdvice(file, kind)}`,
  FileLost: (cause) => `${cause}\n${LOST_FILE_ADVICE}`,
  OldCopy: (cause) =>
    `${cause}\nNothing was spent. linkdrop balance lists your open drops. For new links, use another name.`,

  ...FILE_ERRORS,
  AmountAmbiguous: (cause) =>
    `${cause} Write it so, or name the file's decimal mark with --decimal point or --decimal comma.`,
  ColumnUnclear: (cause, { option }) => `${cause} Rename one, or choose with ${flag(option)}.`,
  EncodingUnclear: (cause) =>
    `${cause} Save it as "CSV UTF-8", or name its encoding, such as --encoding windows-1251 or shift_jis.`,
  MadeWithoutRecipients: (cause) => `${cause} It was made without --recipients.`,

  AmountBesideDrop: (cause, facts) =>
    FILE_ERRORS.ColumnNotTaken(cause.replace("with a described drop", "with --drop"), facts),
  GivesNothing: (cause) => `${cause} Use --near, --ft, --nft or --drop, or an amount column (--amount-column).`,
  NftsNotListed: (cause, { contractId }) => `${cause} Name them: --nft ${contractId}:ID,ID`,
  OpensAfterExpiry: () => "--opens must come before --expires.",
  TokenAmountMissing: (cause, { contractId }) => `${cause} Give --ft ${contractId}:10.`,
  TokenNotGiven: (_, { option, contractId }) => `${flag(option)} names ${contractId}, which the links do not give.`,
  WrongNftCount: (cause) => cause.replace("the list", "--nft"),

  MeteorCannotClaim: (cause) => `${cause} Give --page.`,
  NoWalletOnNetwork: (cause) => `${cause} Give --page or --template.`,
  WalletsCannotOpen: (cause) => `${cause} Give --page; \`linkdrop site\` writes the page.`,

  EventUnnamed: () => "Name the event with --event.",
  PoapMissing: () => "Name a POAP contract with --poap. `linkdrop deploy --poap` makes one.",
  TicketsNeedPage: (cause) => cause.replace("a page", "--page"),

  BalanceMissing: () => "Give the accounts' starting balance with --balance.",
  FloorTooHigh: () => "--floor must be below --balance.",
  NothingAllowed: () => "Name what the accounts may call, as in --allow guest-book.near:add_message.",
  TrialEndMissing: () => "Say when the trial ends, with --spend or --floor.",
};

const withAdvice = (cause: string, facts: CampaignFacts) => (facts.reason ? ERRORS[facts.reason](cause, facts) : cause);

export function errorText({ message, facts }: CampaignError): string {
  const { file = "", problems } = facts;
  if (!problems) return withAdvice(message, facts);
  return [...problemLines(file, problems, withAdvice), ...rowsAdvice(problems)].join("\n");
}

interface Subject {
  path: string;
  campaign: Campaign;
}

const pageAdvice = ({ path, campaign: { kind, network, contractId } }: Subject) => [
  "To open them on a page of your own, put this folder on any static host, and then point the same links at it:",
  `  linkdrop site public --network ${network} --contract ${contractId}`,
  `  linkdrop ${kind} ${shellWord(path)} --page https://YOUR-HOST/`,
];

const searchCommand = ({ path }: Subject) => `linkdrop status ${shellWord(path)} --claimers`;

/** The warnings that --json repeats under their codes, each with the lines of advice that follow it. */
const WARNINGS: Partial<Record<WarningCode, (subject: Subject) => string[]>> = {
  AccountNotFound: () => [],
  AccountsMissing: () => [],
  ContractNotFound: () => [],
  MethodNotFound: () => [],
  NoStarterNear: () => ["Add --starter-near 0.1, which only new accounts get, or --only existing-account."],
  PosterFarmable: () => ["With linkdrop kiosk, a photograph is worth only one link."],
  WalletUnconfirmed: pageAdvice,
  WalletClosing: (subject) => [
    ...pageAdvice(subject),
    "A link that is already handed out can be pasted into that page.",
  ],
  NoAddress: (subject) => [
    "As they are, they work only when pasted into a claim page or given to linkdrop claim.",
    ...pageAdvice(subject),
  ],
  SlowTokens: () => ["It may be refused, which keeps the link. Run this again with --page."],
  SecretsRenewed: () => ["Replace any backup of the file."],
  ClaimersMissed: (subject) => [`Try ${searchCommand(subject)} with --history URL, or with an archival --rpc.`],
  ClaimersUnsearched: (subject) => [`To go on with the search, run: ${searchCommand(subject)}`],
};

/** Every other warning is a note of one line. These are the ones that end in advice. */
const NOTES: Partial<Record<WarningCode, (subject: Subject) => string>> = {
  CreateUnfinished: ({ path, campaign }) => finishAdvice(path, campaign.kind),
  RefundUnfinished: () => "Run it again.",
  ReissueUnfinished({ path, campaign }) {
    const numbers = chooseLinks(campaign)
      .filter(isReissuing)
      .map(({ number }) => number);
    return `Run: linkdrop reissue ${shellWord(path)} --link ${numbers.join(",")}`;
  },
};

export function showWarnings(terminal: Terminal, warnings: CampaignWarning[], subject: Subject): void {
  for (const { code, message } of warnings) {
    const [advice, ending] = [WARNINGS[code]?.(subject), NOTES[code]?.(subject)];
    if (advice) terminal.warn(code, message, ...advice);
    else terminal.note(ending ? `${message} ${ending}` : message);
  }
}
