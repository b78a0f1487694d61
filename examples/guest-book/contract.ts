// An ordinary near-sdk-js contract. It knows nothing of trial accounts.
import { assert, call, near, NearBindgen, Vector, view } from "near-sdk-js";

export interface Message {
  sender: string;
  text: string;
  /** In yoctoNEAR. */
  donation: string;
}

const LONGEST_TEXT = 280;
const MESSAGES_SHOWN = 20;

@NearBindgen({})
export class GuestBook {
  messages = new Vector<Message>("m");

  @call({ payableFunction: true })
  add_message({ text }: { text: unknown }): number {
    assert(
      typeof text === "string" && text.trim() !== "" && text.length <= LONGEST_TEXT,
      `A message has 1 to ${LONGEST_TEXT} characters`,
    );
    const donation = near.attachedDeposit();
    const bytesBefore = near.storageUsage();
    this.messages.push({ sender: near.predecessorAccountId(), text, donation: `${donation}` });
    const storageCost = (near.storageUsage() - bytesBefore) * near.storageByteCost();
    assert(donation >= storageCost, `Storing this message takes a donation of ${storageCost} yoctoNEAR`);
    return this.messages.length;
  }

  /** The newest first. */
  @view({})
  get_messages(): (Message | null)[] {
    const { length } = this.messages;
    return Array.from({ length: Math.min(length, MESSAGES_SHOWN) }, (_, age) => this.messages.get(length - 1 - age));
  }
}
