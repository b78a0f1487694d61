import { useMemo } from "preact/hooks";
import { type Campaign, type CampaignStatus, describeStatus, type LinkStatus, STATES } from "../../../campaign";
import { claimersOf } from "../../../campaign/status/claimers";
import { listed } from "../../../campaign/words";
import { Button } from "../../ui/controls";
import { type Choices, Select, Text } from "../parts/fields";
import { stateName, StateTags } from "./states";

const PAGE_ROWS = 25;

/** It outlives the table, so that a look at one link does not lose the place. */
export interface TableView {
  search: string;
  state: string;
  page: number;
}

export const ALL_LINKS: TableView = { search: "", state: "", page: 0 };

function matching(links: LinkStatus[], { search, state }: TableView): LinkStatus[] {
  const wanted = search.trim().toLowerCase();
  const holds = (text: string) => text.toLowerCase().includes(wanted);
  const isFound = ({ number, link }: LinkStatus) =>
    `${number}` === wanted.replace(/^#/, "") || link.cells?.some(holds) || claimersOf(link).some(holds);
  return links.filter((one) => (!state || one.state === state) && (!wanted || isFound(one)));
}

interface LinkTableProps {
  campaign: Campaign;
  status: CampaignStatus;
  view: TableView;
  onView: (view: TableView) => void;
  onOpen: (number: number) => void;
}

export function LinkTable({ campaign, status: { links, counts }, view, onView, onOpen }: LinkTableProps) {
  const found = useMemo(() => matching(links, view), [links, view.search, view.state]);
  const lastPage = Math.max(0, Math.ceil(found.length / PAGE_ROWS) - 1);
  const page = Math.min(view.page, lastPage);
  const shown = found.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS);
  const states = STATES.filter((state) => counts[state] > 0 || state === view.state);
  const choices: Choices = [
    ["", "All links"],
    ...states.map((state): Choices[number] => [state, stateName(state, campaign.kind)]),
  ];
  const hasNames = campaign.columns.length > 0;
  // The pages go round, so neither button has to be disabled under the keyboard's focus.
  const turn = (by: number) => onView({ ...view, page: (page + by + lastPage + 1) % (lastPage + 1) });
  return (
    <>
      <div class="pair">
        <Text
          label="Find a link"
          kind="search"
          value={view.search}
          onInput={(search) => onView({ ...view, search, page: 0 })}
        />
        <Select
          label="Show"
          choices={choices}
          value={view.state}
          onInput={(state) => onView({ ...view, state, page: 0 })}
        />
      </div>
      {shown.length > 0 && (
        <table class="rows">
          <thead>
            <tr>
              <th>Link</th>
              {hasNames && <th>For</th>}
              <th class={hasNames ? "wide" : undefined}>Gives</th>
              <th>State</th>
            </tr>
          </thead>
          <tbody>
            {describeStatus(campaign, shown).map(({ number, label, gives, claimedBy }, index) => (
              <tr key={number}>
                <td>
                  <button
                    class="number"
                    type="button"
                    onClick={() => onOpen(number)}
                    aria-label={`Open link #${number}`}
                  >
                    #{number}
                  </button>
                </td>
                {hasNames && (
                  <td>
                    <bdi class="clipped">{label}</bdi>
                  </td>
                )}
                <td class={hasNames ? "wide" : undefined}>{gives}</td>
                <td>
                  <StateTags status={shown[index] as LinkStatus} kind={campaign.kind} />
                  {claimedBy.length > 0 && <span class="small"> by {listed(claimedBy)}</span>}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      <div class="buttons pages">
        <p class="small" role="status">
          {found.length === 0
            ? "No link fits."
            : `${page * PAGE_ROWS + 1} to ${page * PAGE_ROWS + shown.length} of ${found.length}`}
        </p>
        {lastPage > 0 && (
          <>
            <Button kind="secondary" onClick={() => turn(-1)}>
              Previous
            </Button>
            <Button kind="secondary" onClick={() => turn(1)}>
              Next
            </Button>
          </>
        )}
      </div>
    </>
  );
}
