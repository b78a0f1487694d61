import { LinkdropError } from "../../../client/errors";

/** Runs `work` unless it is running in any tab. The browser lets go of the lock when a tab closes or crashes. */
export async function withLock<Result>(name: string, subject: string, work: () => Promise<Result>): Promise<Result> {
  if (!isSecureContext) throw new LinkdropError("StorageUnavailable", "The dashboard works only over https.");
  return navigator.locks.request(`linkdrop ${name}`, { ifAvailable: true }, (lock) => {
    if (lock) return work();
    throw new LinkdropError("CampaignBusy", `${subject} is in use, here or in another tab. Wait for that work to end.`);
  });
}
