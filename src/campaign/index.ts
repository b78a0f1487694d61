// `linkdrop-kit/campaign`. docs/campaigns.md shows how these fit together.
export { MAX_LINKS, type Campaign, type CampaignDrop, type CampaignLink, type Origin } from "./campaign";
export { CampaignError, type CampaignErrorCode, type CampaignFacts, type Reason, type RowProblem } from "./errors";
export { checkNetwork } from "./origin";
export type { ProgressOptions, Stage } from "./progress";
export type { CampaignWarning, WarningCode } from "./warnings";

export { formatCampaign, parseCampaign } from "./file";
export { changeCampaign, linksCsv, linksToHandOut, openCampaign, type OpenCampaign } from "./open";
export { memoryStore, type CampaignStore, type Job, type StoredFile } from "./storage";

export { anyRecipients, type Audience, type Recipient } from "./recipients/audience";
export { inspectRecipients, readRecipients, type ReadOptions, type RecipientsFile } from "./recipients/index";

export {
  kioskRecipe,
  kioskUrlOf,
  posterRecipe,
  posterUrlOf,
  type KioskOptions,
  type PosterOptions,
} from "./recipes/crowds";
export { giftRecipe, type GiftOptions } from "./recipes/gifts";
export type { Recipe } from "./recipes/recipe";
export { doorUrlOf, ticketRecipe, type TicketOptions } from "./recipes/tickets";
export { trialRecipe, type TrialOptions } from "./recipes/trial";

export type { Cost } from "./create/cost";
export { fundCampaign, needsRefund, saveNewCampaign, type FundOptions } from "./create/fund";
export { checkUnfinished } from "./create/resume";
export { isSameRequest, planCampaign, type CampaignPlan, type PlanParameters } from "./create/plan";
export type { Understood } from "./create/understood";

export { cardFileName, cardImage, cardsOf, cardsPdf, posterCardOf, posterPdf, type CardOptions } from "./cards/index";
export type { Card, CardGift, Font, Picture } from "./cards/card";
export type { CardSheets, SheetOptions } from "./cards/sheets";
export { giftOf, labeller, urlOf } from "./describe";
export { chooseLinks, type NumberedLink } from "./links";
export { retargetCampaign } from "./retarget";
export { deadEndWarnings, type TargetOptions } from "./target";

export { findClaimersAfterRefund, type Clock, type SearchOptions } from "./status/claimers";
export { historyUrlOf } from "./status/history-source";
export { STATES, type State } from "./status/states";
export {
  describeStatus,
  getStatus,
  statusCsv,
  type CampaignStatus,
  type LinkStatus,
  type StatusOptions,
} from "./status/status";

export { getStatusById, planRefundById, refundById } from "./by-id";
export { describeHoldings } from "./holdings";
export { planRefund, refundCampaign, type RefundOptions, type RefundPlan, type RefundResult } from "./refund";
export { prepareReissue, reissueLinks, type ReissuePlan, type ReissueResult } from "./reissue";
