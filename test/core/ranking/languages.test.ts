import { expect, test } from 'vitest';
import { textMatcherOf } from '../../../extension/engine/forget/planPurge';
import { ask, corpusOf } from '../../support/corpus';

const SAID: [text: string, ...questions: string[]][] = [
  ['어제 배포를 되돌렸고 캐시가 원인임을 확인했습니다', '캐시 배포', '배포가', '캐시는'],
  ['Redis에서 키를 지웠습니다', 'redis', '키'],
  ['테스트 결과를 저장했다', '결과'],
  ['ระบบชำระเงินล้มเหลวเพราะฐานข้อมูลเต็ม', 'ฐานข้อมูล', 'ชำระเงิน'],
  ['تم إصلاح الخَادِم بعد التحديث', 'الخادم', 'خادم', 'اصلاح', 'بالخادم'],
  ['هل تعطلت قاعدة البيانات؟', 'البيانات', 'قاعده'],
  ['फ़ाइल में त्रुटि है।', 'फाइल', 'त्रुटि'],
  ['कनेक्शन बन्द हो गया।', 'बंद', 'गया'],
  ['Błąd połączenia z bazą danych', 'blad', 'polaczenia', 'BŁĄD', 'połączenie', 'bazy źle'],
  ['Sunucudaki bağlantı İPTAL edildi', 'baglanti', 'iptal', 'sunucu nerede', 'bağlantıyı'],
  [
    'Die Größe der Datenbankverbindung in der Straße',
    'groesse',
    'grosse',
    'strasse',
    'Verbindung kaputt',
    'Datenbank x',
  ],
  ['Die Schluessel fehlen', 'Schlüssel'],
];
const corpus = corpusOf({ turns: ['Tidy the build script.', 'Tidied.'] }, ...SAID.map(([text]) => ({ turns: [text] })));

test.each(SAID.flatMap(([text, ...questions]) => questions.map((question) => [question, text])))(
  '%s finds "%s"',
  async (question, text) => {
    const { items } = await ask(corpus, `${question} `);
    expect(items.toSorted((a, b) => b.score - a.score)[0]?.text).toBe(text);
  },
);

test('a word that another merely resembles is still said to be missing', async () => {
  const { text } = await ask(corpusOf({ turns: ['We fixed the helmet icon.'] }), 'Is the icon from Helm or not?');
  expect(text).toContain('Nothing in memory mentions Helm');
});

test.each([
  ['groesse', 'Die Größe'],
  ['الخادم', 'تم إصلاح الخَادِم'],
  ['캐시', '캐시가 원인'],
])('forgetting %s reaches "%s"', (query, text) => {
  expect(textMatcherOf(query)(text)).toBe(true);
  expect(textMatcherOf(query)('Something else')).toBe(false);
});
