import type { ComponentChildren } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { Button, Form as FormElement } from "../../ui/controls";
import { Icon } from "../../ui/icon";
import { Screen } from "../../ui/screen";
import { readDashboardConfig } from "../config";
import { type Kind, KINDS } from "../kinds";
import { errorText } from "../parts/error-text";
import { reveal, Text, Tiles } from "../parts/fields";
import { JobState, useJob } from "../parts/job";
import { More, Section } from "../parts/layout";
import { inWorker, type ResultOf } from "../work/in-worker";
import type { Editor } from "./editor";
import { type FieldErrors, fieldOf, type Form, isForCrowd, readForm, readsSheet } from "./form";
import { AssetFields, EventFields, KeepsakeFields, NoteFields } from "./gift-fields";
import { RuleFields, TargetFields } from "./rule-fields";
import { SheetFields } from "./sheet-fields";

interface FormScreenProps {
  form: Form;
  funderId: string;
  onChange: (form: Form) => void;
  onPlanned: (title: string, plan: ResultOf<"plan">) => void;
}

function focusFirstFault(): void {
  const field = document.querySelector<HTMLElement>('[aria-invalid="true"], .fault');
  if (field) reveal(field);
}

const KIND_TILES = Object.entries(KINDS).map(([kind, { name, icon, about }]): [Kind, ComponentChildren] => [
  kind as Kind,
  <>
    <strong>
      <Icon name={icon} /> {name}
    </strong>
    <span class="small">{about}</span>
  </>,
]);

function AudienceFields({ editor, refusal }: { editor: Editor; refusal: unknown }) {
  const { form, change, bind } = editor;
  return (
    <Section title="Who it is for">
      {!isForCrowd(form) && (
        <Tiles
          label="Who it is for"
          value={form.usesSheet ? "sheet" : "count"}
          onInput={(choice) => change({ usesSheet: choice === "sheet" })}
          tiles={[
            ["count", <strong>A number of people</strong>],
            ["sheet", <strong>The rows of a spreadsheet</strong>],
          ]}
        />
      )}
      {readsSheet(form) ? (
        <SheetFields editor={editor} refusal={refusal} />
      ) : (
        <div class="pair">
          <Text label="How many links" kind="count" {...bind("count")} />
        </div>
      )}
    </Section>
  );
}

export function FormScreen({ form, funderId, onChange, onPlanned }: FormScreenProps) {
  const config = readDashboardConfig();
  const job = useJob();
  const [errors, setErrors] = useState<FieldErrors>({});
  const [sheetRefusal, setSheetRefusal] = useState<unknown>();
  const [refusals, setRefusals] = useState(0);
  useLayoutEffect(focusFirstFault, [refusals]);

  function change(fields: Partial<Form>) {
    // A plan that is under way would be for the form as it was.
    job.stop();
    if (!fields.text) setErrors({});
    setSheetRefusal(undefined);
    onChange({ ...form, ...fields });
  }
  const bind: Editor["bind"] = (name) => ({
    value: form.text[name] ?? "",
    error: errors[name],
    onInput(value) {
      setErrors(({ [name]: _, ...others }) => others);
      change({ text: { ...form.text, [name]: value } });
    },
  });
  const editor = { form, change, bind };

  function refuse(found: FieldErrors) {
    setErrors(found);
    setRefusals((count) => count + 1);
  }
  const submit = () =>
    job.run(async (options) => {
      const { title, request, errors: found } = readForm(form, config);
      refuse(found);
      if (Object.keys(found).length > 0) return;
      try {
        onPlanned(title, await inWorker("plan", { config, funderId, request }, options));
      } catch (error) {
        const field = fieldOf(error, form);
        if (field === undefined) throw error;
        if (field === "file") setSheetRefusal(error);
        refuse(field === "file" ? {} : { [field]: errorText(error) });
      }
    });

  const isTickets = form.kind === "tickets";
  return (
    <Screen title="New campaign" text="You see the whole cost before anything is spent.">
      <FormElement onSubmit={submit}>
        <Tiles label="Kind of campaign" value={form.kind} onInput={(kind) => change({ kind })} tiles={KIND_TILES} />
        <div class="pair">
          <Text label="Campaign name" note="Only you see it." {...bind("name")} />
        </div>
        {isTickets ? <EventFields editor={editor} /> : <AssetFields editor={editor} />}
        <AudienceFields editor={editor} refusal={sheetRefusal} />
        {isTickets ? <KeepsakeFields editor={editor} /> : <NoteFields editor={editor} />}
        {!config.claimPageUrl && (
          <Section title="Where the links open">
            <TargetFields editor={editor} />
          </Section>
        )}
        <More title="More options">
          <RuleFields editor={editor} />
          {config.claimPageUrl && <TargetFields editor={editor} />}
        </More>
        <div class="buttons">
          <Button isBusy={job.isRunning}>Review the cost</Button>
        </div>
        <JobState job={job} doing="Planning" failed="The campaign cannot be planned" canStop />
      </FormElement>
    </Screen>
  );
}
