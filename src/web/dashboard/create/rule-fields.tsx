// The parts of the form that say when, how and where a link is claimed.
import { Check, Select, Text } from "../parts/fields";
import type { Editor } from "./editor";
import { isForCrowd, opensMeteor } from "./form";

export function RuleFields({ editor: { form, bind } }: { editor: Editor }) {
  const handingOn = (
    <Text
      label="Times a link can be handed on"
      kind="count"
      note="Its holder gets a new link to give away, and the old one stops working."
      {...bind("movesPerLink")}
    />
  );
  if (form.kind === "tickets") {
    return (
      <div class="pair">
        <Text label="Door password" kind="name" note="Otherwise one is made for you." {...bind("doorPassword")} />
        {handingOn}
      </div>
    );
  }
  return (
    <div class="pair">
      <Text label="Not before" kind="time" note="In your own time zone." {...bind("opens")} />
      <Text label="Not after" kind="time" note="What nobody claims waits for your refund." {...bind("expires")} />
      <Select
        label="Who may claim"
        choices={[
          ["", "Anyone"],
          ["new-account", "Only new accounts"],
          ["existing-account", "Only accounts that exist"],
        ]}
        {...bind("only")}
      />
      <Text
        label="For a new account only"
        kind="amount"
        unit="NEAR"
        note="If the links give no other NEAR, this lets a new account move its tokens."
        {...bind("starterNear")}
      />
      {!isForCrowd(form) && (
        <>
          <Text
            label="Claims of each link"
            kind="count"
            note="Each gives the whole gift. Otherwise one."
            {...bind("uses")}
          />
          <Text label="Password" kind="name" note="Claimers have to type it." {...bind("password")} />
        </>
      )}
      {form.kind !== "poster" && handingOn}
    </div>
  );
}

export function TargetFields({ editor: { form, change, bind } }: { editor: Editor }) {
  return (
    <>
      <div class="pair">
        {form.kind === "create" && (
          <Select
            label="Links open"
            choices={[
              ["page", "Your claim page"],
              ["meteor", "The Meteor wallet"],
            ]}
            {...bind("opensIn")}
          />
        )}
        {!opensMeteor(form) && <Text label="Claim page" kind="address" note="Its address." {...bind("page")} />}
        <Text label="After a claim, go to (optional)" kind="address" note="Your app's address." {...bind("redirect")} />
      </div>
      {form.kind === "create" && !opensMeteor(form) && (
        <Check isOn={form.suitsMeteor} onChange={(suitsMeteor) => change({ suitsMeteor })}>
          Let Meteor claim them too. This locks more NEAR for gas, which comes back if it is not used.
        </Check>
      )}
    </>
  );
}
