import { fetched } from "../fetched-code";
import { Failure, useLoaded } from "../ui/task";
import type { CollectProps } from "./collect";

/** Few links ever need this code, so it is fetched only for them. */
export function LoadedCollect(props: CollectProps) {
  const { module, error } = useLoaded(() => fetched(import("./collect")));
  if (module) return <module.Collect {...props} />;
  return error === undefined ? null : <Failure error={error} />;
}
