import { type Choices, poolSettings, type PoolSettings } from "../harsh-settings";
import { Dice } from "../node/dice";
import type { Member } from "../node/node";
import { Pins } from "./pins";
import type { Fault } from "./types";

export type Service = "rpc" | "history";

/** What one request meets. */
export interface Route {
  fault: Fault | undefined;
  member: Member;
  /** Whether a reply that is going to be lost is lost at once, while the member is still at work. */
  cutsEarly: boolean;
}

const SENDING_METHODS = ["send_tx", "broadcast_tx_commit", "broadcast_tx_async"];
/** A node can answer the others without any shard's data. */
const SHARD_METHODS = [...SENDING_METHODS, "tx", "EXPERIMENTAL_tx_status", "query", "chunk"];

/** Decides each request's member and fault: by a pin if there is one, and else by the limit and the seed. */
export class Gateway {
  readonly pins = new Pins();
  settings: PoolSettings;
  /** No member that chance picks is behind this height. */
  knownHeight = 0;
  private dice: Dice;
  /** When each request within the limit's window came. The two services are two hosts, each with its own limit. */
  private readonly admitted: Record<Service, number[]> = { rpc: [], history: [] };

  constructor(private choices: Choices<PoolSettings>) {
    this.settings = poolSettings(choices);
    this.dice = new Dice(this.settings.seed);
  }

  set(changes: Choices<PoolSettings>): void {
    const choices = { ...this.choices, ...changes };
    this.settings = poolSettings(choices);
    this.choices = choices;
    if ("seed" in changes) this.dice = new Dice(this.settings.seed);
  }

  route(service: Service, method: string): Route {
    const { dice, knownHeight } = this;
    const { lagBlocks, historyLagBlocks, keptBlocks, overstatedBlocks, timeoutBlocks } = this.settings;
    const pin = this.pins.take(method);
    const fault = pin ? pin.fault : this.isOverLimit(service) ? "429" : this.chanceFault(method);

    let heightAt: Member["heightAt"];
    if (pin) {
      const lag = pin.member === "lagging" ? lagBlocks : 0;
      heightAt = (height) => Math.min(height - lag, pin.stalledAt ?? Infinity);
    } else {
      const lag =
        service === "history" ? historyLagBlocks : dice.happens("fresh", 0.5) ? 0 : dice.upTo("lag", lagBlocks);
      heightAt = (height) => Math.max(height - lag, knownHeight);
    }
    const member = {
      heightAt,
      keptBlocks,
      overstatedBlocks,
      timeoutBlocks,
      tracksShard: fault !== "untracked-shard",
      forwards: fault !== "dropped",
      rechecks: !pin && dice.happens("rechecks", 0.5),
    };
    return { fault, member, cutsEarly: !pin && dice.happens("cuts early", 0.5) };
  }

  /** The window slides, so no choice of moment lets a burst through. */
  private isOverLimit(service: Service): boolean {
    const { requestsPerMinute, windowMs } = this.settings;
    if (requestsPerMinute === Infinity) return false;
    const now = performance.now();
    const recent = this.admitted[service].filter((time) => time > now - windowMs);
    const isOver = recent.length >= requestsPerMinute;
    this.admitted[service] = isOver ? recent : [...recent, now];
    return isOver;
  }

  private chanceFault(method: string): Fault | undefined {
    const { dice, settings } = this;
    if (dice.happens("loss", settings.lossRate)) return dice.happens("before", 0.5) ? "request-lost" : "reply-lost";
    if (dice.happens("502", settings.badGatewayRate)) return dice.happens("before", 0.5) ? "502-before" : "502-after";
    if (SHARD_METHODS.includes(method) && dice.happens("shard", settings.untrackedShardRate)) return "untracked-shard";
    return SENDING_METHODS.includes(method) && dice.happens("drop", settings.dropRate) ? "dropped" : undefined;
  }
}
