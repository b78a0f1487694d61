export { getTrial, type Trial, type TrialHolder } from "./account";
export { callFromTrial, type CallFromTrialParameters } from "./calls";
export {
  checkTrialLink,
  claimTrial,
  findTrialAccount,
  getTrialOffer,
  trialOfferOf,
  type ClaimTrialParameters,
  type TrialOffer,
} from "./claim";
export { isTrialCodePublished, publishingCost, publishTrialCode, trialCodeHash } from "./code";
export { createTrialDrop, trialDrop, type CreateTrialDropParameters, type TrialDropParameters } from "./drop";
export { exitTrial, releaseTrial, type ExitTrialParameters } from "./exit";
export { keypomTrialOptions, type KeypomTrialOptions } from "./keypom";
export { isTrialRefusal, type TrialRefusalCode } from "./refusals";
export type { AllowedContract, TrialRules, TrialTerms } from "./rules";
