/** "Amount_(NEAR) " and "amount near" are the same heading. */
export function headingKey(heading: string): string {
  return heading
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_()[\]:*-]+/g, " ")
    .trim();
}

// These match a heading's key. A usual heading decides alone, and a likely one needs cells of the right shape.

/** Its groups are the unit. */
export const AMOUNT = /^(?:amounts?(?: in)?(?: (\S+))?|(near)(?: amount)?)$/;
export const ACCOUNT = /^(near ?)?(account|wallet)s?( ?(id|address))?$/;

export const LIKELY_ACCOUNT =
  /^(near|to|(receiver|recipient|beneficiary|payee)( ?(id|address|account|wallet))?|(near ?)?(address|id|name))$|\byour (near )?(wallet|account)\b/;
/** Only beside a column of tokens. */
export const LIKELY_AMOUNT = /^(value|quantity|qty)$/;

export const TOKEN =
  /^(token|ft|asset|coin|currency|symbol|ticker)( ?(address|contract|contract ?id|account|symbol|name))?$|^(moneda|moeda|devise|monnaie|jeton|währung|valuta|waluta|měna|para birimi|mata uang|tiền tệ|валюта|токен|монета|币种|幣種|代币|代幣|货币|通貨|トークン|통화|토큰)$/;
export const ABOUT_TOKENS = /\b(token|asset|coin|currency|symbol|ticker|unit)s?\b/;
export const LIKELY_TOKEN = /^(token ?id|contract( ?(id|address))?)$/;
export const NFT = /^(nft( ?(token)? ?id)?|token ?id)$/;
export const LIKELY_COLLECTION = /^(nft( ?(contract|address)( ?id)?)?|collection)$/;

const OTHERS =
  /^((first|last|full|your) ?)?name$|^e ?mail( address)?$|^(label|guests?|attendees?|receiver|recipient|token)$|^(nombres?|nome|nom|naam|navn|namn|nimi|nama|imię|jméno|isim|tên|họ (và )?tên|имя|фио|ім['’]я|姓名|名字|名前|氏名|이름|الاسم|שם|नाम|correo|courriel|почта|пошта|邮箱)$/;

export function isKnownHeading(cell: string): boolean {
  const key = headingKey(cell);
  return AMOUNT.test(key) || ACCOUNT.test(key) || OTHERS.test(key);
}
