import type { ParsedLink } from "../../client";
import { linkHere } from "../claim/session";
import { say } from "../languages/say";
import { LinkButton } from "../ui/controls";

interface TrialLinksProps {
  link: ParsedLink;
  accountId: string;
  hasStatusLink?: boolean;
}

/** The app signs a visitor in from a link to their account, which it finds in its fragment. */
export function signInUrl(appUrl: string, accountId: string, secretKey: string): string {
  const app = new URL(appUrl);
  app.hash = new URL(linkHere({ contractId: accountId, secretKey })).hash;
  return app.href;
}

export function TrialLinks({ link: { secretKey, redirectUrl }, accountId, hasStatusLink }: TrialLinksProps) {
  return (
    <>
      {redirectUrl && (
        <LinkButton kind={hasStatusLink ? "primary" : "secondary"} href={signInUrl(redirectUrl, accountId, secretKey)}>
          <span>{say("useTrialOn", { host: new URL(redirectUrl).host })}</span>
        </LinkButton>
      )}
      {hasStatusLink && (
        <>
          <LinkButton
            kind={redirectUrl ? "secondary" : "primary"}
            href={linkHere({ contractId: accountId, secretKey, redirectUrl })}
          >
            {say("seeTrial")}
          </LinkButton>
          <p class="small centred">{say("bookmarkTrial")}</p>
        </>
      )}
    </>
  );
}
