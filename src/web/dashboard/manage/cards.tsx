import { useState } from "preact/hooks";
import { openCampaign } from "../../../campaign";
import { counted } from "../../../campaign/words";
import { BackButton, Button, Form } from "../../ui/controls";
import { Notice, Screen } from "../../ui/screen";
import { readDashboardConfig } from "../config";
import { download } from "../parts/download";
import { type Choices, FilePicker, Select, Text } from "../parts/fields";
import { JobState, useJob } from "../parts/job";
import { More } from "../parts/layout";
import { inWorker } from "../work/in-worker";
import type { CardsRequest } from "../work/tasks";
import type { Visit } from "./visit";

type Choice = "paper" | "title" | "label" | "caption";

const PAPERS: Choices = [
  ["a4", "A4"],
  ["letter", "US Letter"],
];

export function CardsScreen({ visit: { store, campaign, title, back } }: { visit: Visit }) {
  const job = useJob();
  const [asked, setAsked] = useState<Pick<CardsRequest, Choice | "picture" | "extraFont">>({ paper: "a4" });
  const [made, setMade] = useState<{ count: number; unprintable: string[] }>();
  const isPoster = campaign.kind === "poster";
  const bind = (name: Choice) => ({
    value: asked[name] ?? "",
    onInput: (value: string) => setAsked({ ...asked, [name]: value || undefined }),
  });
  const print = () =>
    job.run(async (options) => {
      setMade(undefined);
      const fontUrl = new URL(readDashboardConfig().fontUrl, location.href).href;
      const latest = (await openCampaign(store)).campaign;
      const { pdf, ...rest } = await inWorker("cards", { ...asked, campaign: latest, fontUrl }, options);
      download(`${title}.${isPoster ? "poster" : "cards"}.pdf`, pdf);
      setMade(rest);
    });
  const labels: Choices = [
    ["", "A name, email or account"],
    ...campaign.columns.map((name): Choices[number] => [name, name]),
  ];
  const heading = isPoster
    ? { title: "Print the poster", text: "A PDF of one page. Print as many copies as you like." }
    : { title: "Print cards", text: "A PDF with nine cards to a page. Each card has one link's QR code." };
  return (
    <Screen icon="scan" {...heading}>
      <Form onSubmit={print}>
        <div class="pair">
          <Select label="Paper" choices={PAPERS} {...bind("paper")} />
          {campaign.columns.length > 0 && <Select label="Column to print" choices={labels} {...bind("label")} />}
          <Text
            label="Top line (optional)"
            note={`Otherwise “${campaign.title ?? "Scan to claim"}”.`}
            {...bind("title")}
          />
          <Text label="Line under the code (optional)" note="Otherwise what the link gives." {...bind("caption")} />
        </div>
        <More title="Add a picture or a font">
          <div class="pair">
            <FilePicker
              label="A picture beside each code"
              note={asked.picture?.name ?? "A PNG or a JPEG."}
              onFile={(picture) => setAsked({ ...asked, picture })}
            />
            <FilePicker
              label="A font for other scripts"
              note={asked.extraFont?.name ?? "A TTF or OTF file, such as one for Chinese."}
              onFile={(extraFont) => setAsked({ ...asked, extraFont })}
            />
          </div>
        </More>
        <div class="buttons">
          <Button isBusy={job.isRunning}>Download the PDF</Button>
          <BackButton onClick={back} />
        </div>
        <JobState job={job} doing="Drawing codes" failed="The PDF was not made" canStop />
        {made && (
          <Notice tone="good" title={isPoster ? "The poster is ready" : `The PDF has ${counted(made.count, "card")}`} />
        )}
        {made && made.unprintable.length > 0 && (
          <Notice
            tone="warn"
            title="Some characters print as boxes"
            text={`The font lacks them in ${counted(made.unprintable.length, "line")}, such as “${made.unprintable[0]}”. Add a font that has them.`}
          />
        )}
      </Form>
    </Screen>
  );
}
