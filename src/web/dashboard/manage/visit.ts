import type { OpenCampaign } from "../../../campaign";

export type Step =
  { step: "cards" | "forget" } | { step: "link"; number: number } | { step: "refund"; number?: number };

/** What each of a campaign's screens is given. */
export interface Visit extends OpenCampaign {
  title: string;
  /** Reads the campaign again, once a job may have changed it. */
  reload(): Promise<void>;
  go(step: Step): void;
  back(): void;
}
