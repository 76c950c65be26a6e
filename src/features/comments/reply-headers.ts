// The lines with which mail programs introduce their copy of an earlier mail.

/** Any of the space-separated words, in which `_` stands for a space. */
const anyOf = (words: string) => `(?:${words.trim().replace(/\s+/g, "|").replaceAll("_", " ")})`;

const FROM = anyOf(`from von de de_la da van fra från frá od nadawca lähettäjä saatja feladó kimden gönderen mittente
  expeditorul šalje от от_кого отправитель від від_кого από מאת من dari từ 发件人 寄件者 寄件人 差出人 送信元 보낸_?사람`);
const SUBJECT = anyOf(`subject betreff objet sujet asunto assunto oggetto onderwerp emne ämne aihe temat předmět predmet
  tárgy konu subiect subiectul naslov тема θέμα נושא الموضوع 主题 主旨 件名 제목`);
const SENT = anyOf(`sent gesendet envoyé envoyé_le enviado enviado_el enviada_em inviato verzonden sendt skickat
  lähetetty wysłano odesláno отправлено 发送时间 送信日時`);
const OTHER = anyOf(`to date datum data dato dată dátum fecha tarih message_du päiväys дата 日付`);
const WROTE = anyOf(`wrote writes schrieb écrit escribió escreveu escriure scritto schreef geschreven skrev kirjoitti
  pisze napisał napisała napsal napsala napísal írta yazdı scris написал написала написав пишет пише έγραψε`);
const WROTE_UNSPACED = anyOf("写道 寫道 작성 のメッセージ 書きました");
const ON = anyOf("on am le el il em op den dne dnia w_dniu in_data");
const TITLE = anyOf(`original_message forwarded_message reply_message ursprüngliche_nachricht original-nachricht
  weitergeleitete_nachricht message_d['’]origine message_transféré mensaje_original mensagem_original
  messaggio_originale oorspronkelijk_bericht oprindelig_besked исходное_сообщение 原始邮件`);

const pattern = (source: string) => new RegExp(source, "iu");
const field = (label: string) => pattern(String.raw`^[\s*]*${label}[\s*]*[:：]`);

const fields = { from: field(FROM), subject: field(SUBJECT), sent: field(SENT), other: field(OTHER) };
const anyField = field(String.raw`\p{L}[\p{L}\p{M} ().-]{0,24}`);
const title = pattern(String.raw`^\s*(?:-+ ?${TITLE} ?-+|begin forwarded message:$)`);
/** Yahoo runs a title and all the fields together. */
const runInTitle = pattern(String.raw`^\s*-{3,}[^-]+-{3,} ?${FROM} ?:`);
const verb = pattern(String.raw`(?<!\p{L})${WROTE}(?!\p{L})|${WROTE_UNSPACED}`);
const ending = pattern(String.raw`(?:[:：]|>\s*${WROTE}|${WROTE} ?-+)$`);
const opening = pattern(String.raw`^[\s-]*(?:${ON} |在)`);

const ADDRESS = /[^\s@]@[\w-]+\.\w/;
const BRACKETED_ADDRESS = /[<([]\s*[^\s@<([]+@[^\s@]+\s*[>)\]]/;
const YEAR = /(?<!\d)(?:19|20)\d\d(?!\d)|\b\d\d?[./]\d\d?[./]\d\d\b/;
const TIME = /(?<![\d.])\d\d?[:.h]\d\d(?!\d|\.\d)/;
/** A mail program names the sender; "he wrote" is a person speaking. */
const PROSE = /\b(?:[Hh]e|[Ss]he|[Tt]hey|[Ww]e|I|who) (?:[a-z]+ )?(?:wrote|writes)\b/;

/** This limit also keeps the patterns above quick on a stranger's text. */
const LONGEST_LINE = 400;

const hasTimestamp = (text: string) => YEAR.test(text) && TIME.test(text);

/** A line, with or without a title in it, such as stands above a block of header fields. */
export const isRule = (line: string): boolean => /^\s*(?:[-_=—]{3,}|-{2,}[^-]{1,60}-{2,}.*)$/.test(line);

/** Whether a title such as `--- Original Message ---`, or a block of `From:`, `Sent:` and so on, starts the lines. */
export function startsHeaderBlock(lines: readonly string[]): boolean {
  const [first = "", ...rest] = lines.map((line) => line.slice(0, LONGEST_LINE));
  if (title.test(first) || runInTitle.test(first)) return true;
  const isKnown = Object.values(fields).some((each) => each.test(first));
  if (!isKnown && !(anyField.test(first) && BRACKETED_ADDRESS.test(first))) return false;
  const block = [first];
  for (const line of rest) {
    if (anyField.test(line)) block.push(line);
    // A long list of addresses wraps.
    else if (ADDRESS.test(line)) block[block.length - 1] += line;
    else if (line) break;
  }
  const from = block.find((line) => fields.from.test(line));
  const isDated = block.some(hasTimestamp);
  if (!from) return block.length >= 4 && isDated && BRACKETED_ADDRESS.test(first);
  const isOfMail = block.some((line) => fields.subject.test(line) || (isDated && fields.sent.test(line)));
  return (isOfMail && block.length >= 3) || (block.length >= 2 && ADDRESS.test(from));
}

/** With an address or a timestamp, a line is hardly a reader's own. */
function isCertain(text: string): boolean {
  const [hasVerb, isDated] = [verb.test(text), hasTimestamp(text)];
  if (!ending.test(text)) return false;
  if (BRACKETED_ADDRESS.test(text)) return isDated || hasVerb || (YEAR.test(text) && />:$/.test(text));
  return hasVerb && (isDated || (opening.test(text) && YEAR.test(text) && ADDRESS.test(text)));
}

function isLikely(text: string, isBeforeQuote: boolean): boolean {
  if (!ending.test(text)) return false;
  if (!verb.test(text)) return isBeforeQuote && (BRACKETED_ADDRESS.test(text) || hasTimestamp(text));
  if (opening.test(text) && (/\d/.test(text) || /, ["\p{Lu}]/u.test(text))) return true;
  return isBeforeQuote && (ADDRESS.test(text) || /^(?:\p{Lu}\S* ){1,4}(?:h?a )?\S+ ?:$/u.test(text));
}

/** Whether a line could be the first half of an attribution. */
const canWrap = (line: string) =>
  hasTimestamp(line) || /@.*>$|<$/.test(line) || (opening.test(line) && /[\d,]/.test(line) && !/[.!?]$/.test(line));

interface Attribution {
  /** How many lines the attribution takes. */
  length: number;
  isCertain: boolean;
}

/** The "On DATE, NAME wrote:" that starts the lines. It may wrap over three. Outside a reply it must be certain. */
export function attributionAt(lines: readonly string[], isReply: boolean): Attribution | undefined {
  const first = lines[0]?.trim() ?? "";
  let text = "";
  for (const [index, line] of lines.slice(0, 3).entries()) {
    if (!line || (line.startsWith(">") && !/^>[^:]{0,12}:$/.test(line))) return undefined;
    text = `${text} ${line.trim()}`.trim();
    if (text.length > LONGEST_LINE || PROSE.test(text)) return undefined;
    // The reader's last line may stand right above the attribution, and must not pass for the start of it.
    if (index > 0 && (!canWrap(first) || opening.test(line) || hasTimestamp(line))) return undefined;
    const next = lines.slice(index + 1).find(Boolean) ?? "";
    if (isCertain(text)) return { length: index + 1, isCertain: index === 0 || hasTimestamp(text) };
    if (isReply && isLikely(text, next.startsWith(">"))) return { length: index + 1, isCertain: false };
  }
  return undefined;
}
