// Chooses the screen for the address. Only the home screen's code is loaded at first.
import { fetched } from "../fetched-code";
import type { PageProps } from "../ui/mount";
import { Loaded } from "../ui/task";
import { AccountBar } from "./account";
import { Home } from "./home";
import { campaignAt, PLACES } from "./places";

function Place({ fragment }: { fragment: string }) {
  const name = campaignAt(fragment);
  if (name !== null) {
    return <Loaded load={() => fetched(import("./manage/manage"))}>{({ Manage }) => <Manage name={name} />}</Loaded>;
  }
  switch (`#${fragment}`) {
    case PLACES.create:
      return <Loaded load={() => fetched(import("./create/create"))}>{({ Create }) => <Create />}</Loaded>;
    case PLACES.drops:
      return <Loaded load={() => fetched(import("./manage/drops"))}>{({ Drops }) => <Drops />}</Loaded>;
    default:
      return <Home />;
  }
}

export const DashboardPage = ({ fragment }: PageProps) => (
  <>
    <AccountBar isHome={fragment === ""} />
    <Place fragment={fragment} />
  </>
);
