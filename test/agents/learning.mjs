// A connected agent learns facts by the skill, and is then the model of `retrace learn --model`.
import { existsSync, readFileSync } from 'node:fs';
import { FACTS, NOTES, SCENES } from './script.mjs';

/** Gives what must hold, by claim. */
export async function playLearning({ agent, context, retrace, cli, requestsSoFar, storedTurns }) {
  const skill = context.connect().changes.find(({ file }) => file.endsWith('SKILL.md')).file;
  context.skill = { file: skill, text: readFileSync(skill, 'utf8') };
  await context.run(...agent.headless, SCENES.learn.prompt);
  await context.run(...agent.headless, SCENES.remember.prompt);
  const turns = storedTurns();
  const stored = JSON.stringify(turns);
  const activity = retrace(['activity']).entries.length;

  const learn = [process.execPath, cli, 'learn', '--model', agent.asModel, '--limit', '1', '--yes', '--json'];
  const { data: learnt } = JSON.parse(await context.run(...learn));
  const sentIn = (scene) =>
    JSON.stringify(requestsSoFar().flatMap(({ reply, items, tools }) => (reply.scene === scene ? [items, tools] : [])));
  const facts = retrace(['facts']).facts;
  const has = (text) => facts.some((fact) => fact.text === text);
  const checks = {
    'the skill is listed for the model': /Saves facts to Retrace|retrace\/SKILL\.md/.test(sentIn('again')),
    'and its steps reach it': sentIn('learn').includes('Handing back'),
    'a round of "learn next" and "learn save" stores a fact': has(FACTS.learn),
    '"remember this" stores one of the running session': has(FACTS.remember),
    'neither the skill, the digest nor the reply is memory':
      sentIn('learn').includes('Retrace asks you to write down') &&
      stored.includes(SCENES.learn.prompt) &&
      !['Handing back', 'Retrace asks you to write down', 'USER: ', FACTS.learn, FACTS.remember].some((text) =>
        stored.includes(text),
      ),
    'as the model of "learn", it gives a fact': learnt?.problems.length === 0 && has(FACTS.model),
    'no hook speaks there':
      sentIn('model').includes('Retrace asks you to write down') &&
      !sentIn('model').includes(NOTES.own) &&
      retrace(['activity']).entries.length === activity,
    'and its transcript is not stored': storedTurns().length === turns.length,
  };
  retrace(['disconnect', agent.source, '--yes']);
  return { ...checks, 'the skill goes with the connection': !existsSync(skill) };
}
