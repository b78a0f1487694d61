// The parts of the form that say what a link gives.
import type { ComponentChildren } from "preact";
import { Button } from "../../ui/controls";
import { Text } from "../parts/fields";
import { More, Section } from "../parts/layout";
import type { Editor } from "./editor";
import { readsSheet } from "./form";

let tokensAdded = 0;

interface TokenProps {
  editor: Editor;
  list: "ft" | "nft";
  prefix: string;
  children: ComponentChildren;
}

function TokenFields({ editor: { form, change, bind }, list, prefix, children }: TokenProps) {
  const noun = list === "ft" ? "token" : "NFT";
  return (
    <div class="panel" role="group" aria-label={`${noun} ${form[list].indexOf(prefix) + 1}`}>
      <div class="pair">
        <Text label={list === "ft" ? "Token contract" : "NFT contract"} kind="name" {...bind(`${prefix}.contract`)} />
        {children}
      </div>
      <More title="If this token is unusual">
        <div class="pair">
          {list === "ft" && (
            <Text
              label="Price of registering an account"
              note="Only if the token does not say."
              kind="amount"
              unit="NEAR"
              {...bind(`${prefix}.registrationCost`)}
            />
          )}
          <Text
            label="Gas that one call burns"
            note="It is measured unless you give it."
            kind="amount"
            unit="TGas"
            {...bind(`${prefix}.gas`)}
          />
        </div>
      </More>
      <div class="buttons">
        <Button kind="quiet" onClick={() => change({ [list]: form[list].filter((other) => other !== prefix) })}>
          Remove this {noun}
        </Button>
      </div>
    </div>
  );
}

export function AssetFields({ editor }: { editor: Editor }) {
  const { form, change, bind } = editor;
  const add = (list: "ft" | "nft") => change({ [list]: [...form[list], `${list}${++tokensAdded}`] });
  const ofRows = readsSheet(form) ? "A row's own amount takes its place." : undefined;
  return (
    <Section title="What each link gives">
      <div class="pair">
        <Text label="Amount of NEAR" kind="amount" unit="NEAR" note={ofRows} {...bind("near")} />
      </div>
      {form.ft.map((prefix) => (
        <TokenFields key={prefix} list="ft" {...{ editor, prefix }}>
          <Text
            label="Amount of the token"
            kind="amount"
            note={ofRows ?? "In whole tokens."}
            {...bind(`${prefix}.amount`)}
          />
        </TokenFields>
      ))}
      {form.nft.map((prefix) => (
        <TokenFields key={prefix} list="nft" {...{ editor, prefix }}>
          <Text
            label="Which NFTs (optional)"
            kind="name"
            note="Their ids, between commas. Otherwise the first that you own."
            {...bind(`${prefix}.ids`)}
          />
        </TokenFields>
      ))}
      <div class="buttons">
        <Button kind="secondary" onClick={() => add("ft")}>
          Add a token
        </Button>
        <Button kind="secondary" onClick={() => add("nft")}>
          Add an NFT
        </Button>
      </div>
    </Section>
  );
}

export const NoteFields = ({ editor: { bind } }: { editor: Editor }) => (
  <Section title="A note with the gift (optional)">
    <div class="pair">
      <Text label="From" {...bind("sender")} />
      <Text label="Picture" kind="address" note="An https or ipfs address." {...bind("picture")} />
    </div>
    <Text label="Message" note="Anyone can read the note on the chain." {...bind("message")} />
  </Section>
);

export const EventFields = ({ editor: { bind } }: { editor: Editor }) => (
  <Section title="The event">
    <div class="pair">
      <Text label="Event name" {...bind("event")} />
      <Text label="When and where (optional)" {...bind("details")} />
    </div>
  </Section>
);

export const KeepsakeFields = ({ editor: { bind } }: { editor: Editor }) => (
  <Section title="What each guest who comes gets">
    <div class="pair">
      <Text label="Amount of NEAR (optional)" kind="amount" unit="NEAR" {...bind("near")} />
      <Text
        label="Keepsake contract"
        kind="name"
        note="The POAP contract that mints an NFT for each guest."
        {...bind("poap")}
      />
      <Text label="Keepsake title (optional)" note="Otherwise the event's name." {...bind("poapTitle")} />
      <Text label="Keepsake picture (optional)" kind="address" note="An https address." {...bind("poapImage")} />
    </div>
    <Text label="Keepsake description (optional)" {...bind("poapDescription")} />
  </Section>
);
