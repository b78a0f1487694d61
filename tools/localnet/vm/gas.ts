import type { WasmConfig } from "../protocol/config";
import { hostError } from "./errors";
import type { GasProfile } from "./types";

export type HostCost = keyof WasmConfig["ext_costs"];

/** A cost with both a `_base` and a `_byte` price. */
export type SizedCost = {
  [Cost in HostCost]: Cost extends `${infer Name}_byte` ? (`${Name}_base` extends HostCost ? Name : never) : never;
}[HostCost];

const U64_RANGE = 2 ** 64;

/** Gas that fits a call's limits is far below 2^53, so numbers hold it exactly. */
export class GasMeter {
  burnt = 0;
  private setAside = 0;
  private readonly host: Record<string, number> = {};
  private readonly actions: Record<string, number> = {};

  constructor(
    private readonly config: WasmConfig,
    private readonly prepaid: number,
  ) {}

  get used(): number {
    return this.burnt + this.setAside;
  }

  get remaining(): number {
    return Math.max(0, this.prepaid - this.used);
  }

  /** Burns some gas, and sets some aside for a promise. */
  spend(burn: number, setAside = 0): void {
    const burnt = this.burnt + burn;
    const used = burnt + this.setAside + setAside;
    const maxBurnt = this.config.limit_config.max_gas_burnt;
    if (used >= U64_RANGE) throw hostError("IntegerOverflow");
    this.burnt = Math.min(burnt, this.prepaid, maxBurnt);
    this.setAside = Math.min(used, this.prepaid) - this.burnt;
    if (burnt > maxBurnt) throw hostError("GasLimitExceeded");
    if (used > this.prepaid) throw hostError("GasExceeded");
  }

  pay(cost: HostCost, units = 1): void {
    this.spendOn(this.host, cost, this.config.ext_costs[cost] * units, 0);
  }

  payFor(cost: SizedCost, bytes: number): void {
    this.pay(`${cost}_base`);
    this.pay(`${cost}_byte`, bytes);
  }

  payAction(name: string, burn: number, setAside: number): void {
    this.spendOn(this.actions, name, burn, setAside);
  }

  profile(): GasProfile {
    const named = [...Object.values(this.host), ...Object.values(this.actions)].reduce((sum, gas) => sum + gas, 0);
    return { host: this.host, actions: this.actions, instructions: this.burnt - named };
  }

  private spendOn(ledger: Record<string, number>, name: string, burn: number, setAside: number): void {
    const before = this.burnt;
    try {
      this.spend(burn, setAside);
    } finally {
      if (this.burnt > before) ledger[name] = (ledger[name] ?? 0) + this.burnt - before;
    }
  }
}
