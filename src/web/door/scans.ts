// Gives every scan an answer of its own, however long the network takes.
import { admitTicket, isLinkdropError, parseLink, type Journal, type ParsedLink } from "../../client";
import { sleep } from "../../client/near/pace";
import { isForgotten } from "../../client/near/send";
import { finishAdmission } from "../../client/tickets/door";
import type { Message } from "../ui/screen";
import { answerTo, answerToFailure, CHECKING, NO_CONNECTION, notChecked } from "./answers";
import type { Door } from "./door";

const RETRY_AFTER_MS = 2000;
/** The client outwaits a rate limit or a silent node without a word, and staff should not be left guessing. */
const SLOW_AFTER_MS = 20_000;

export interface Scan {
  number: number;
  /** The ticket's, unless the code was no ticket. */
  publicKey?: string;
  answer: Message;
  /** When the answer became final. */
  settledAt: number | null;
  /** Whether another scan had come by then. */
  isLate?: boolean;
  settled?: Promise<void>;
}

const willPass = (error: unknown) =>
  isLinkdropError(error, "NetworkUnavailable", "RpcRefused", "OutcomeUnknown", "TransactionDropped", "LinkBusy") &&
  !isForgotten(error);

export class Scans {
  /** The latest comes first. */
  readonly all: Scan[] = [];
  onChange?: () => void;

  /** Takes up the scans that a reload cut short. */
  constructor(private readonly door: Door) {
    for (const [number, transaction] of Object.entries(door.memory.read().sent)) {
      this.#start(Number(number), transaction.publicKey, async () => {
        const admission = await finishAdmission(door.client, transaction);
        return admission ? answerTo(admission) : notChecked("Scan that ticket again.");
      });
    }
  }

  add(code: string, password: string): void {
    const { memory } = this.door;
    const { lastScanNumber, sent } = memory.read();
    const number = lastScanNumber + 1;
    let ticket: ParsedLink;
    try {
      ticket = parseLink(code);
    } catch (error) {
      return this.#start(number, undefined, async () => answerToFailure(error));
    }
    const earlier = this.all.find(({ publicKey, settledAt }) => publicKey === ticket.publicKey && settledAt === null);
    // Staff try again when nothing happens. While the last scan has sent nothing, that is still the same scan.
    if (earlier && earlier === this.all[0] && !sent[earlier.number]) return;

    this.#start(number, ticket.publicKey, async () => {
      // Only the first scan of a ticket may be told that it admitted. Any later one could be of a copy.
      await earlier?.settled;
      const answer = await this.#admit(number, ticket, password);
      if (earlier?.answer.tone !== "good") return answer;
      return { ...answer, text: `${earlier.answer.text} was admitted a moment ago, by scan ${earlier.number}.` };
    });
  }

  async #admit(number: number, ticket: ParsedLink, password: string): Promise<Message> {
    const { client, dropId, memory } = this.door;
    const journal: Journal = {
      get: () => memory.read().sent[number] ?? memory.read().unfinished[ticket.publicKey],
      set: (_step, transaction) => memory.change({ sent: { ...memory.read().sent, [number]: transaction } }),
    };
    const admission = await admitTicket(client, { dropId, password, ticket, journal });
    const { [ticket.publicKey]: _finished, ...unfinished } = memory.read().unfinished;
    memory.change({ unfinished });
    const isDoubtful = ticket.mayBeCutShort && admission.verdict === "already-used" && admission.ticketNumber === null;
    return isDoubtful ? notChecked("The code may be cut short. Scan it again.") : answerTo(admission);
  }

  #start(number: number, publicKey: string | undefined, check: () => Promise<Message>): void {
    const { memory } = this.door;
    memory.change({ lastScanNumber: Math.max(number, memory.read().lastScanNumber) });
    const scan: Scan = { number, publicKey, answer: CHECKING, settledAt: null };
    this.all.unshift(scan);
    scan.settled = this.#settle(scan, check);
    this.onChange?.();
  }

  async #settle(scan: Scan, check: () => Promise<Message>): Promise<void> {
    const show = (answer: Message) => {
      scan.answer = answer;
      this.onChange?.();
    };
    const slow = setTimeout(show, SLOW_AFTER_MS, NO_CONNECTION);
    const attempt = () => check().catch((error: unknown) => (willPass(error) ? null : answerToFailure(error)));
    let answer = await attempt();
    while (answer === null) {
      show(NO_CONNECTION);
      await sleep(RETRY_AFTER_MS);
      answer = await attempt();
    }
    clearTimeout(slow);
    const { [scan.number]: _settled, ...sent } = this.door.memory.read().sent;
    this.door.memory.change({ sent });
    scan.settledAt = Date.now();
    scan.isLate = scan !== this.all[0];
    show(answer);
  }
}
