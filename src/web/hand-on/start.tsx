// The part of handing on that every visitor loads: its button, and knowing when to fetch the rest.
import { createContext, type ComponentChildren } from "preact";
import { useContext } from "preact/hooks";
import { isLinkdropError } from "../../client/errors";
import type { Session } from "../claim/session";
import type { Flow } from "../claim/use-link";
import { fetched } from "../fetched-code";
import { sayTitle } from "../languages/say";
import { Button } from "../ui/controls";
import { useSteps } from "../ui/steps";
import { Loaded } from "../ui/task";
import { handingOnOf } from "./state";

const Start = createContext<() => void>(() => undefined);

export const HandOnButton = () => (
  <Button kind="quiet" onClick={useContext(Start)}>
    {sayTitle("handOn")}
  </Button>
);

/** Shows the link's own screens, unless it is being handed on or has been. */
export function UnlessHandedOn({
  session,
  flow,
  children,
}: {
  session: Session;
  flow: Flow;
  children: ComponentChildren;
}) {
  const steps = useSteps<{ step: "hand-on" }>("handing on");
  const { secretKey, stage } = handingOnOf(session).read();
  // A move that seemed to fail may have gone through after all.
  const isGone = flow.state.screen === "stopped" && isLinkdropError(flow.state.error, "UnknownKey");
  if (steps.place.step === "start" && stage === null && !(secretKey && isGone)) {
    return <Start.Provider value={() => steps.go({ step: "hand-on" })}>{children}</Start.Provider>;
  }
  function back() {
    steps.backTo({ step: "start" });
    flow.open();
  }
  return (
    <Loaded load={() => fetched(import("./screens"))}>
      {({ HandOn }) => <HandOn session={session} isGone={isGone} onBack={back} />}
    </Loaded>
  );
}
