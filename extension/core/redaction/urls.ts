import { looksRandom } from './entropy';
import { matchAt, type Rule, type Span } from './scanner';
import { isPlaceholder } from './values';

/** People leave `@`, `#` and `/` unescaped in passwords, so the password runs to the last `@` before the host. */
const USER_AND_PASSWORD =
  /:(?:\\?\/){2}[^\s:/"'`<>[\]]{0,128}:(?!\d{1,5}[/?#,]|[$%{][\w{}]{1,40}\/)([^\s"`@]{1,512}(?:@[^\s"'`@/?,]{0,64}){0,3})@(?=[\w[${/<-])/dy;
const TOKEN_AS_USER = /:\/\/([\w-]{16,256})(?::(?:x-oauth-basic)?)?@/dy;
const GO_DSN = /(?<=\w:([^\s"'`:]{1,128}))@(?:tcp|unix)\(/dy;
const ORACLE_LOGIN = /(?:jdbc:oracle:\w{3,4}:|sqlplus )\w{1,64}\/([^\s@"']{1,128})@/dy;
const SIGNED_PARAMETER =
  /(?<=[?&;]|&amp;|\\u0026|X-Amz-|X-Goog-|oauth_|, )(?:sig|signature|code|jwt|sessionid|jsessionid)=(?=[^\s&]{0,32}\d)([\w%+/=.~-]{16}[\w%+/=.~-]*)/diy;
const WEBHOOKS: Record<string, RegExp> = {
  'hooks.slack.com': /hooks\.slack\.com\/(?:services|workflows|triggers)\/([A-Z\d]{3,16}\/\w{3,16}\/[\w/]+)/dy,
  discord: /discord(?:app)?\.com\/api\/(?:v\d{1,2}\/)?webhooks\/\d{1,24}\/([\w-]+)/dy,
  'IncomingWebhook/': /IncomingWebhook\/([\da-f]{32}[\w/-]*)/dy,
  'hooks.zapier.com': /hooks\.zapier\.com\/hooks\/catch\/\d{1,12}\/(\w+)/dy,
  'api.telegram.org': /api\.telegram\.org\/(?:file\/)?bot(\d{5,12}:[\w-]+)/dy,
};

/** Credentials inside addresses: logins, connection strings, signed links and webhooks. */
export const urlRules: Rule[] = [
  captured(['://', ':\\/'], USER_AND_PASSWORD, isLiteral),
  captured(['://'], TOKEN_AS_USER, looksRandom),
  captured(['@tcp(', '@unix('], GO_DSN, isLiteral),
  captured(['jdbc:oracle', 'sqlplus '], ORACLE_LOGIN, isLiteral),
  captured(['_gitlab_session='], /_gitlab_session=(\w{32})/dy),
  captured(['sig=', 'signature=', 'code=', 'jwt=', 'sessionid=', 'jsessionid='], SIGNED_PARAMETER),
  ...Object.entries(WEBHOOKS).map(([trigger, pattern]) => captured([trigger], pattern)),
];

function captured(triggers: string[], pattern: RegExp, isSecret: (value: string) => boolean = () => true): Rule {
  return {
    triggers,
    find(text, at): Span[] | undefined {
      const match = matchAt(pattern, text, at);
      const range = match?.indices?.[1];
      return range && isSecret(match[1]) ? [{ start: range[0], end: range[1] }] : undefined;
    },
  };
}

function isLiteral(password: string): boolean {
  return !isPlaceholder(password);
}
