import { asArray, asObjects, asString, type JsonObject } from '../../core/json';

/** The questions that an agent's tool puts to the person, with their options. */
export function questionsText(input: JsonObject): string {
  return asObjects(input.questions ?? [input])
    .flatMap((question) => [
      asString(question.question),
      ...asArray(question.options).flatMap((option) => (asString(option) ? `- ${option as string}` : [])),
      ...asObjects(question.options).map(
        (option) => `- ${[option.label, option.description].filter(asString).join(': ')}`,
      ),
    ])
    .filter(Boolean)
    .join('\n');
}
