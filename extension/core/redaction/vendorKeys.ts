import { matchAt, startsWord, type Rule, type Span } from './scanner';

const ALPHANUMERIC = '[A-Za-z0-9]';
const URL_SAFE = '[\\w-]';
const BASE64 = '[A-Za-z0-9+/=]';
const DOTTED = '[\\w.=+/-]';
const HEX = '[a-fA-F0-9]';

/** Prefixes, the alphabet after them, and the fewest characters that make a key. */
const FORMATS: [prefixes: string[], alphabet: string, minLength: number][] = [
  // Model providers
  [['sk-', 'xai-', 'pplx-', 'nvapi-', 'tvly-', 'csk-'], URL_SAFE, 20],
  [['gsk_', 'hf_', 'api_org_', 'r8_'], ALPHANUMERIC, 30],
  [['lsv2_', 'pcsk_', 'AQ.', 'jina_', 'wandb_v1_'], URL_SAFE, 30],
  // Clouds
  [['AKIA', 'ASIA', 'ABIA', 'ACCA', 'A3T'], '[A-Z0-9]', 16],
  [['LTAI'], ALPHANUMERIC, 16],
  [['AIza', 'GOCSPX-', '1//0'], URL_SAFE, 24],
  [['ya29.'], DOTTED, 20],
  [['ABSK', 'IQoJb3JpZ2lu', 'FwoGZXIvYXdz', 'bedrock-api-key-', 'fm1a_', 'fm1r_'], BASE64, 60],
  [['dop_v1_', 'doo_v1_', 'dor_v1_', 'dapi', 'sbp_'], HEX, 32],
  [['HRKU-', 'nfp_', 'rnd_', 'fo1_', 'sb_secret_', 'AVNS_', 'tskey-'], URL_SAFE, 16],
  [['pscale_tkn_', 'pscale_pw_', 'pscale_oauth_'], DOTTED, 16],
  [['sha256~', 'tk-us-', 'cfut_', 'cfat_', 'cfk_', 'vcp_', 'vck_', 'napi_'], URL_SAFE, 32],
  [['pul-', 's-s4t2ud-', 's-s4t2af-'], HEX, 40],
  [['pnu_', 'ico-', 'p8e-', 'rdme_', 'CLOJARS_', 'EZAK', 'EZTK', 'cmVmd'], ALPHANUMERIC, 32],
  [['sm_aat_', 'sm_pat_', 'sm_sat_'], ALPHANUMERIC, 16],
  [['dt0c01.', 'xoxe.xox', 'hvs.', 'hvb.', 'dp.pt.', 'dp.st.', 'fm2_', 'ops_eyJ'], DOTTED, 24],
  // Code hosts and registries
  [['ghp_', 'gho_', 'ghu_', 'ghs_', 'ghr_', 'npm_'], ALPHANUMERIC, 20],
  [['github_pat_', 'dckr_pat_', 'pypi-AgE', 'rubygems_', 'CCIPAT_', 'bkua_', 'sqp_', 'squ_', 'AKCp'], URL_SAFE, 20],
  [['glpat-', 'glrt-'], '[\\w.-]', 20],
  [['glptt-', 'gldt-', 'gloas-', 'glcbt-', 'glffct-', 'glft-', 'glimt-', 'glagent-', 'glsoat-'], URL_SAFE, 20],
  [['GR1348941', 'sgp_'], URL_SAFE, 20],
  [['ATATT', 'ATBB', 'ATCTT'], '[\\w=-]', 24],
  // Payments, messaging and other services
  [['sk_live_', 'sk_test_', 'rk_live_', 'rk_test_', 'sk_prod_', 'rk_prod_', 'whsec_'], BASE64, 16],
  [['shpat_', 'shpss_', 'shpca_', 'shppa_', 'shippo_live_', 'shippo_test_'], HEX, 32],
  [['xoxb-', 'xoxp-', 'xoxa-', 'xoxr-', 'xoxs-', 'xoxo-', 'xoxe-', 'xoxc-', 'xapp-'], URL_SAFE, 12],
  [['sq0atp-', 'sq0csp-', 'xkeysib-', 'lin_api_', 'ntn_', 'figd_', 'PMAK-', 'NRAK-', 'glsa_', 'phx_'], URL_SAFE, 20],
  [['duffel_test_', 'duffel_live_', 'fio-u-'], '[\\w=-]', 40],
  [['FLWSECK-', 'FLWSECK_TEST-'], URL_SAFE, 12],
  [['EAAM', 'EAAC'], ALPHANUMERIC, 100],
  [['sntrys_', 'sntryu_', 'glc_', 'eyJrIjoi'], '[\\w+/=]', 32],
  [['AGE-SECRET-KEY-1'], '[A-Z0-9]', 50],
  // A JSON web token that was base64-encoded once more
  [['ZXlKaGJHY2lPaU', 'ZXlKMGVYQWlPaU'], BASE64, 40],
  // PEM private keys that were base64-encoded once more, as in a kubeconfig
  [['PRIVATE', 'RSA PRIVAT', 'EC PRIVATE', 'OPENSSH'].map((kind) => btoa(`-----BEGIN ${kind}`)), BASE64, 20],
];

const JWT = /eyJ(?:[\w-]{8,1000}\.[\w-]*\.[\w-]*(?:\.[\w-]+\.[\w-]+)?|(?:hbGci|0eXAi|raWQi)[\w.-]{20}[\w.-]*)/y;

/** Keys that their own format gives away. */
export const vendorKeyRules: Rule[] = [
  ...FORMATS.map(([prefixes, alphabet, minLength]) => prefixedKey(prefixes, alphabet, minLength)),
  shapedKey(['eyJ'], JWT),
  shapedKey(['SG.'], /SG\.[\w-]{16,32}\.[\w-]{16}[\w-]*/y), // SendGrid
  shapedKey(['A3-'], /A3-[A-Z\d]{6}(?:-?[A-Z\d]{5,6}){2}(?:-[A-Z\d]{5}){3}\b/y), // 1Password
  shapedKey(['API-'], /API-(?=[A-Z]{0,25}\d)[A-Z\d]{26,32}\b/y), // Octopus Deploy
  shapedKey(['pat'], /pat[A-Za-z\d]{14}\.[\da-f]{64}/y), // Airtable
  shapedKey(['pat.', 'sat.'], /[ps]at\.[\w-]{22}\.\w{24}\.\w{20}/y), // Harness
  shapedKey(['4b1d'], /4b1d(?![\da-f]{38})[A-Za-z\d]{38}\b/y), // ClickHouse
  shapedKey(['v1.0-'], /v1\.0-[\da-f]{24}-[\da-f]{146}/y), // Cloudflare origin
  shapedKey(['EAAA'], /EAAA(?!.{0,58}AAA)[\w-]{60}(?![\w+/=-])/y), // Square
  shapedKey(
    [...'0123456789abcdef'].map((digit) => `SK${digit}`),
    /SK[\da-fA-F]{32}\b/y,
  ), // Twilio
  markedKey(':AA', /(?<=(\d{8,12})):AA[\w-]{32}[\w-]*/y), // Telegram
  ...[...'0123456789'].map((digit) => markedKey(`${digit}Q~`, /(?<=([\w~.-]{3}))\dQ~[\w~.-]{31,34}/y)), // Microsoft Entra
  markedKey('_mmk', /(?<=([A-Za-z\d]{6}_[A-Za-z\d]{29}))_mmk/y), // MaxMind
  markedKey('.acc', /(?<=([a-z]{2,9}_\w{5,30}\.\w{4,6}))\.acc[_-][\w-]{10,32}\.[\w+/=-]{30}[\w+/=-]*/y), // Authress
  markedKey('.atlasv1.', /(?<=(\w{14}))\.atlasv1\.[\w=-]{40}[\w=-]*/y), // Terraform Cloud
];

function prefixedKey(prefixes: string[], alphabet: string, minLength: number): Rule {
  const prefix = prefixes.map((literal) => literal.replaceAll('.', '\\.')).join('|');
  const head = new RegExp(`(?:${prefix})(${alphabet}{${minLength},${minLength + 40}})`, 'y');
  const rest = new RegExp(`${alphabet}*`, 'y');
  return {
    triggers: prefixes,
    find(text, at): Span[] | undefined {
      const match = startsWord(text, at) && matchAt(head, text, at);
      if (!match || isWordsOrMask(match[1])) return undefined;
      const headEnd = at + match[0].length;
      const end = headEnd + (matchAt(rest, text, headEnd)?.[0].length ?? 0);
      return [{ start: at, end: text[end - 1] === '.' ? end - 1 : end }];
    },
  };
}

/** Turns down `sk-your-api-key-goes-here`, `ghp_xxxx…` and identifiers that happen to share a prefix. */
function isWordsOrMask(body: string): boolean {
  const parts = body.split(/[_.-]/);
  if (/^(?:xxxx+|XXXX+)$/.test(parts[parts.length - 1])) return true;
  return parts.length > 1 && parts.every((part) => /^(?:[a-z]{0,15}|[A-Z]{1,15})\d{0,2}$/.test(part));
}

function shapedKey(triggers: string[], pattern: RegExp): Rule {
  return {
    triggers,
    find(text, at): Span[] | undefined {
      const match = startsWord(text, at) && matchAt(pattern, text, at);
      return match ? [{ start: at, end: at + match[0].length }] : undefined;
    },
  };
}

/** A key whose fixed mark is in its middle. The pattern captures the part before the mark. */
function markedKey(mark: string, pattern: RegExp): Rule {
  return {
    triggers: [mark],
    find(text, at): Span[] | undefined {
      const match = matchAt(pattern, text, at);
      return match ? [{ start: at - match[1].length, end: at + match[0].length }] : undefined;
    },
  };
}
