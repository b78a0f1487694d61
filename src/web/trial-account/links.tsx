import type { ParsedLink } from "../../client";
import { linkHere } from "../claim/session";
import { LinkButton } from "../ui/controls";

interface TrialLinksProps {
  link: ParsedLink;
  accountId: string;
  hasStatusLink?: boolean;
}

/** The app signs a visitor in from the trial account's own link, which it finds in its fragment. */
export function TrialLinks({ link: { secretKey, redirectUrl }, accountId, hasStatusLink }: TrialLinksProps) {
  const app = redirectUrl === null ? null : new URL(redirectUrl);
  if (app) app.hash = new URL(linkHere({ contractId: accountId, secretKey })).hash;
  return (
    <>
      {app && (
        <LinkButton kind={hasStatusLink ? "primary" : "secondary"} href={app.href}>
          Use it on {app.host}
        </LinkButton>
      )}
      {hasStatusLink && (
        <>
          <LinkButton
            kind={app ? "secondary" : "primary"}
            href={linkHere({ contractId: accountId, secretKey, redirectUrl })}
          >
            See your trial account
          </LinkButton>
          <p class="small centred">Bookmark that page: its address is your key until the trial ends.</p>
        </>
      )}
    </>
  );
}
