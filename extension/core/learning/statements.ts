import type { Turn } from '../sessions/session';
import { isBalanced, paragraphsOf } from './sentences';

const MAX_STATEMENT_CHARS = 300;
const MIN_WORDS = 5;
/** A sentence is about new behaviour when it says so this early. */
const MAX_LEAD_WORDS = 10;

interface Statement {
  kind: 'completion' | 'decision' | 'understanding';
  text: string;
  timeMs: number;
}

const CHANGED =
  'fixed|implemented|added|removed|replaced|renamed|refactored|moved|updated|changed|created|extracted|migrated|rewrote|converted|introduced|deleted|split|bumped|upgraded|resolved|completed|finished';
const COMPLETION = new RegExp(
  `^(?:(?:I|We)(?:['’]ve| have)? )?(?:successfully )?(?:${CHANGED})\\b(?! (?:is|are)\\b)`,
  'i',
);
const NEW_BEHAVIOUR =
  /\bnow (?!(?:is|has|passes|works|looks|shows|needs|says)\b)[a-z]+s\b|\b(?:is|are) now (?!\w+ing\b|in |clean|green|complete|ready)\w/;
const DECISION =
  /\b(?:I|we)(?:['’]ve| have)? (?:chose|chosen|decided|opted|went with|settled on|picked)\b|^(?:Decision:|Decided|Chose|Going with)|\b(?:I|we)(?:['’]ll| will)? (?:use|used|keep|kept|left|go with)\b.*\b(?:because|since|instead of|rather than|so that)\b|\bthe (?:right|best|simplest|cleanest|safest|correct) (?:fix|approach|option|solution) is\b/i;
const UNDERSTANDING =
  /\b(?:root cause|the (?:real |actual |underlying )?(?:issue|problem|bug|cause|culprit|reason))(?: here)?(?: is| was|:) (?!now|with |that .* still |in lines? |on lines? |at lines? |fixed|resolved|clear|confirmed)|^root cause:|\b(?:is|was|are|were) caused by\b|\bturns out\b|^I (?:found|reali[sz]ed) that\b|\b(?:fail\w*|breaks?|broke|happens?|occurs?|crash\w*|hangs?|never|not|\w+n['’]t)\b.*\bbecause\b/i;
const CONSEQUENCE = /.{30}(?:,| —) (?:so|which means|causing) .{15}/;

const EXCLAMATION =
  /^(?:(?:done|good|great|perfect|excellent|ok(?:ay)?|right|yes|no|ah|aha|confirmed|found it|got it|i see|now i see|actually|interesting|all green)(?: ?[,.!:—–]| -)+(?: |$))+/i;
/** Plans, guesses, offers and talk to the reader say nothing that is settled. */
const UNSETTLED =
  /\b(?:let me|let['’]s|I(?:['’]m|['’]d| am| need| should| can| want)|you|your|maybe|might|probably|likely|seems?|appears?|perhaps|can see|would|could)\b|\?$/i;
const PLAN = /\bI(?:['’]ll| will)\b/;
/** These lean on what was said before them. */
const LEANING =
  /^(?:(?:this|that|these|those|it|its|they|their|both|all|each|so|but|and|also|then|now|here|there|however|otherwise|not|same|which|either|neither|only|one|two|three|instead|since|if|the (?:same|other|rest|first|second|latter|former))\b|[("….])/i;
const POINTING =
  /\b(?:above|below|earlier|as follows|the following|(?:option|finding|step|phase|item) [#A-D\d]|these|those)\b|(?:^|\s)#\d\b|^[A-Z]\d\b/i;
const ROUTINE =
  /\b(?:tests?|lint\w*|build|checks?|suite|CI)\b[^,;]{0,20}\b(?:pass\w*|green|clean|succeed\w*)|\b(?:committed|pushed|todo list)\b/i;

/** Reports on the conversation and its paperwork, not on the product. */
const ABOUT_THE_TASK =
  /^(?:\S+ ){1,6}(?:request|task|search|exploration|investigation|analysis|review|pass|plan|summary|report|commit)(?: (?:of|for|and|with|on)\b|\.|$| `)|\b(?:all|both) (?:of )?the\b|^I (?:proved|verified|confirmed|checked)|^(?:\S+ ){0,3}(?:branch|pushed|PR)\b|^[^`]*\bcomprehensive\b[^`]*$|^no (?:issue|problem|change)/i;

/** What the agent said that it finished, chose or found out, in the order said. */
export function statementsIn(turns: Turn[]): Statement[] {
  const statements = new Map<string, Statement>();
  turns.forEach(({ kind, outcome, text, timeMs }, at) => {
    if (kind !== 'reply' || outcome === 'refused' || outcome === 'failed') return;
    let hasCompletion = false;
    for (const passage of passagesOf(text, MAX_STATEMENT_CHARS)) {
      const found = kindOf(passage, turns.at(at + 1));
      // A report of work leads with the whole and goes on to details.
      if (!found || (found === 'completion' && hasCompletion)) continue;
      hasCompletion ||= found === 'completion';
      statements.set(passage.text, { kind: found, text: passage.text, timeMs });
    }
  });
  return [...statements.values()];
}

interface Passage {
  text: string;
  isListItem: boolean;
}

/** Sentences that stand alone, each with those after it that lean on it, as far as they fit. */
export function passagesOf(markdown: string, maxChars: number): Passage[] {
  const passages: Passage[] = [];
  for (const { sentences, isListItem } of paragraphsOf(markdown)) {
    let current: Passage | undefined;
    for (const sentence of sentences) {
      const text = sentence.replace(EXCLAMATION, '');
      const isWhole = /[.!][)"”]?$/.test(text) || (!isListItem && !markdown.includes('\n') && /[\w`)]$/.test(text));
      const isPlan = PLAN.test(text) && !DECISION.test(text);
      if (
        !isWhole ||
        isPlan ||
        text.length > maxChars ||
        UNSETTLED.test(text) ||
        POINTING.test(text) ||
        !isBalanced(text)
      ) {
        current = undefined;
      } else if (!LEANING.test(text)) {
        current = {
          text: text === sentence ? text : text.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase()),
          isListItem,
        };
        passages.push(current);
      } else if (current && !isRoutine(text) && !/^Here/.test(text) && current.text.length + text.length < maxChars)
        current.text += ` ${text}`;
      else current = undefined;
    }
  }
  return passages.filter(({ text }) => text.split(' ').length >= MIN_WORDS && !ABOUT_THE_TASK.test(text));
}

function kindOf({ text, isListItem }: Passage, next: Turn | undefined): Statement['kind'] | undefined {
  if (COMPLETION.test(text)) return isListItem ? undefined : 'completion';
  if (DECISION.test(text)) return 'decision';
  if (namesCause(text)) return 'understanding';
  if (isListItem || isRoutine(text)) return undefined;
  if (endsWork(next) && NEW_BEHAVIOUR.test(text.split(' ', MAX_LEAD_WORDS).join(' '))) return 'completion';
  // An inference counts when the agent acted on it.
  return next?.kind === 'edit' && CONSEQUENCE.test(text) && !/\b(?:I|my|we|already|nothing|just|fine|too)\b/i.test(text)
    ? 'understanding'
    : undefined;
}

/** Whether the reply before this turn was the agent's last word on a prompt. */
function endsWork(next: Turn | undefined): boolean {
  return next === undefined || next.kind === 'prompt' || next.kind === 'summary';
}

export function namesCause(text: string): boolean {
  return UNDERSTANDING.test(text);
}

export function isRoutine(text: string): boolean {
  return ROUTINE.test(text);
}
