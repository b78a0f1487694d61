// The words that label a total. The lists are model-written. A row's shape catches the languages that they lack.

/** These are no one's name. */
const CERTAIN = /^((grand |sub-?)?totals?|sum|summe|gesamt|totale|totaal|итого|合計|合计):?$/i;

const WORDS = `(sub-?)?tota(l|ls|le|li|al|lt|ux|les)|(zwischen|gesamt|end)?summe|(ins)?gesamt(betrag|ergebnis)?|ergebnis
|sum|suma|summa|somme|somma|soma|montant|i alt|samtals|yhteensä|kokku|kopā|viso|razem|łącznie|ogółem|celkem|celkom
|spolu|součet|ukupno|skupaj|összesen|toplam|cəmi|jami|jumlah|jumla|kabuuan|tổng|итого?|всего|сумма|сума|разом
|всього|усього|підсумок|общо|укупно|вкупно|барлығы|σύνολο|(ال)?مجموع|(ال)?[إا]جمالي|جمع|סה["״]כ|סך הכל|कुल|योग|মোট`;
/** Scripts that put no spaces around a word. */
const UNSPACED = /[合総總总小共][計计]|[总總][额額和数數]|総額|^計$|합계|총계|소계|총액|^รวม|ยอดรวม/;
const WORD = new RegExp(`(?<![\\p{L}\\p{M}])(${WORDS.replaceAll("\n", "")})(?![\\p{L}\\p{M}])`, "iu");

export const isSurelyTotal = (cell: string) => CERTAIN.test(cell);

export const hasTotalWord = (label: string) => WORD.test(label.normalize("NFC")) || UNSPACED.test(label);
