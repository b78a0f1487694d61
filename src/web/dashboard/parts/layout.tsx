import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";
import type { CampaignWarning } from "../../../campaign";
import { Notice } from "../../ui/screen";

/** After a job that is done, but for the approval that removes the page's key. */
export const Untidy = () => (
  <Notice tone="warn" title="One approval is left" text="To give it, choose “Tidy up” under “All campaigns”." />
);

export function Section({ title, children }: { title: string; children: ComponentChildren }) {
  const id = useId();
  return (
    <section class="part" aria-labelledby={id}>
      <h2 id={id}>{title}</h2>
      {children}
    </section>
  );
}

export const More = ({ title, children }: { title: string; children: ComponentChildren }) => (
  <details class="more">
    <summary>{title}</summary>
    <div class="stack">{children}</div>
  </details>
);

interface FactsProps {
  /** Pairs of a name and a value. A blank name goes on with the one before. */
  rows: string[][];
  /** The name of the row that stands out, in a list of amounts. */
  total?: string;
}

export const Facts = ({ rows, total }: FactsProps) => (
  <dl class={total ? "facts amounts" : "facts"}>
    {rows.map(([name = "", value]) => (
      <>
        {name.trim() && <dt class={name === total ? "total" : undefined}>{name}</dt>}
        <dd>{value}</dd>
      </>
    ))}
  </dl>
);

/** What the dashboard's user can do about a warning. */
const ADVICE: Partial<Record<CampaignWarning["code"], string>> = {
  NoStarterNear: "To avoid that, go back and give new accounts some NEAR, under “More options”.",
  NoAddress: "They work when pasted into a claim page.",
  WalletClosing: "They also work when pasted into a claim page.",
  SlowTokens: "If Meteor refuses a link, it can still be pasted into a claim page.",
  RefundUnfinished: "Refund again to finish it.",
  ReissueUnfinished: "Open each link that is marked as being replaced, and replace it again.",
};

export const Warnings = ({ warnings }: { warnings: CampaignWarning[] }) => (
  <>
    {warnings.map(({ code, message }) => (
      <p class="notice warn" role="status">
        {message} {ADVICE[code]}
      </p>
    ))}
  </>
);
