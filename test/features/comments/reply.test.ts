import { describe, expect, test } from "vitest";
import { readMail } from "../../../src/features/comments/mail.ts";

async function read(body, { lead = "Re: ", headers = "" } = {}) {
  const source = `Subject: ${lead}Comment on a\n${headers || "Content-Type: text/plain; charset=utf-8"}\n\n${body}\n`;
  const reading = await readMail(Buffer.from(source.replaceAll("\n", "\r\n")), new Date());
  return reading.fault ?? { text: reading.comment.text, warns: reading.needsReview };
}

const WROTE = "On Mon, 5 Jan 2026 at 10:00, Zoe <zoe@example.net> wrote:";

const attributions = [
  WROTE,
  "On Mon, 5 Jan 2026 at 10:00, Zoe <\nzoe@example.net> wrote:",
  "On Mon, 5 Jan 2026 at 10:00, Zoe <zoe@example.net>\nwrote:",
  "On Jan 5, 2026,\nat 10:00,\nZoe <zoe@example.net> wrote:",
  "On 05/01/26 10:00, Zoe wrote:",
  "Zoe <zoe@example.net> writes:",
  "---- On Mon, 05 Jan 2026 10:00:00 +0100 zoe@example.net wrote ----",
  "Am 05.01.26 um 10:00 schrieb Zoe:",
  "Le lun. 5 janv. 2026 à 10:00, Zoe <zoe@example.net> a\nécrit :",
  "man. 5. jan. 2026 kl. 10:00 skrev Zoe <zoe@example.net\n>:",
  "2026年1月5日(月) 10:00 Zoe <zoe@example.net>:",
  "在 2026年1月5日 10:00，Zoe 写道：",
];

const headerBlocks = [
  "From: Zoe\nSent: Monday\nTo: Me\nSubject: Hello",
  "________________________________\nFrom: Zoe <zoe@example.net>\nSent: 5 January 2026 10:00\nTo: Me\nSubject: Hello",
  "*From:* Zoe\n<zoe@example.net>\n*Sent:* Monday\n*Subject:* Hello",
  "Von: Zoe\n\nGesendet: Montag\n\nAn: Mich\n\nBetreff: Hallo",
  "De\u00a0: Zoe\nEnvoyé\u00a0: lundi\nÀ\u00a0: Moi\nObjet\u00a0: Salut",
  "发件人：Zoe\n发送时间：2026年1月5日\n主题：你好",
  "От: Zoe\nОтправлено: \u200e5 \u200eянваря \u200e2026 \u200e10\u200e:\u200e00\nКому: Мне",
  "Nuo: Zoe <zoe@example.net>\nIšsiųsta: 2026 m. sausio 5 d. 10:00\nKam: Man\nTema: Labas",
  "-------- Välitetty viesti --------\nAihe: Hei\nPäiväys: maanantai\nLähettäjä: Zoe",
  "-----Ursprüngliche Nachricht-----",
];

// Changing the subject of a reply can remove every sign that it is one.
describe.each(["Re: ", ""])("with the subject starting %j", (lead) => {
  test.each(attributions)("%j is dropped with its copy", async (attribution) => {
    for (const mine of ["Mine.\n\n", "On balance, yes.\n", "Thanks\n"]) {
      const text = mine.trim();
      expect(await read(`${mine}${attribution}\n> Private\n>\n> Zoe`, { lead })).toEqual({ text, warns: !lead });
      expect(await read(`${mine}${attribution}\n\nPrivate\nZoe`, { lead })).toEqual({ text, warns: true });
    }
  });

  test.each(headerBlocks)("%j is dropped with its copy", async (block) => {
    expect(await read(`Note: mine\n${block}\n\nPrivate`, { lead })).toEqual({ text: "Note: mine", warns: true });
  });

  test.each([
    [`${WROTE}\n> Private\n> -- \n> Zoe\n\nMine.`, "Mine."],
    [`Hi,\n\n${WROTE}\n> Private?\nOne.\n\n> More?\n\nTwo.\n\n> Zoe\n\n-- \n555 0100`, "Hi,\n\nOne.\n\nTwo."],
    [`Hi,\n-- \n555 0100\n\n${WROTE}\n> Private?\nOne.`, "Hi,\nOne."],
    [`> ${WROTE}\n>\n> Private\n\nMine.`, "Mine."],
    [`Mine.\n--\n${"And more of mine. ".repeat(30)}`, "Mine."],
  ])("%j leaves %j and a warning", async (body, text) => {
    expect(await read(body, { lead })).toEqual({ text, warns: true });
  });

  test.each([
    "I asked him.\n\nOn Monday he wrote:\n\nNo.\n\nSo there.",
    "On 5 May 2020 at 10:30 she wrote:\n> No.\nI agree.",
    "> Why?\nBecause.\n\n> How?\nSo.",
    "My trip:\nFrom: London\nTo: Paris\nDate: 5 May 2026 10:00\n\nIt was late.",
    "One.\n\n________\n\nTwo.\n\nCheers,\nBo",
    "Subject: verbs\nI like them.",
  ])("%j is all the reader's own", async (text) => expect(await read(text, { lead })).toEqual({ text, warns: false }));
});

test.each([
  "On Monday, Zoe wrote:\nPrivate",
  "On Monday, Zoe Private\nwrote:\n> Private",
  "Zoe wrote:\n> Private",
  "2026-01-05 10:00 Zoe rašė:\n> Private",
  "> Private",
])("%j is a copy only in a reply, and then with a warning", async (rest) => {
  const body = `Mine.\n\n${rest}`;
  expect(await read(body, { lead: "" })).toEqual({ text: body, warns: false });
  expect(await read(body)).toEqual({ text: "Mine.", warns: true });
  const headers = "In-Reply-To: <a@example.net>\nContent-Type: text/plain; charset=utf-8";
  expect(await read(body, { lead: "", headers })).toEqual({ text: "Mine.", warns: true });
});

test.each([`${WROTE}\n> Private`, `${headerBlocks[0]}\n\nPrivate`, "> Private"])("%j is no comment", async (body) => {
  expect(await read(body)).toBe("it has no text of its own");
});

test.each([
  ['Mine.<blockquote type="cite">Private<blockquote>Older</blockquote>Zoe</blockquote>', "Mine."],
  ["<BLOCKQUOTE TYPE=CITE>Private</BLOCKQUOTE>One.<blockquote type=cite>More</blockquote>Two.", "One.\n\nTwo."],
  ['Mine.<div>On Monday, Zoe wrote:</div><blockquote class="gmail_quote">Private', "Mine."],
  ["Mine.<hr><b>From:</b> Zoe<br><b>Sent:</b> Monday<br><b>Subject:</b> Hello<p>Private", "Mine."],
  ["You say<blockquote>Less is more</blockquote>", "You say\n\nLess is more"],
])("the HTML %j leaves %j", async (html, text) => {
  expect(await read(html, { headers: "Content-Type: text/html" })).toMatchObject({ text });
});

const enclosed = "From: Zoe <zoe@example.net>\nSubject: Hello\n\nPrivate";
test.each([
  [`Content-Type: message/rfc822\n\n${enclosed}`, "Mine."],
  [`Content-Type: message/rfc822\nContent-Disposition: inline\n\n${enclosed}`, "Mine."],
  [`Content-Type: multipart/digest; boundary=y\n\n--y\n\n${enclosed}\n--y--`, "Mine."],
  ["Content-Disposition: inline; filename*=utf-8''n%C3%B6tes.txt\n\nPrivate", "Mine."],
  ['Content-Type: text/html; name="notes.html"\n\nPrivate', "Mine."],
  ["Content-Type: image/png\n\nx\n--x\n\nMore.", "Mine.\n\nMore."],
  ['Content-Type: text/html\n\nMore.<blockquote type="cite">Private</blockquote>', "Mine.\n\nMore."],
])("a further part %j leaves %j", async (part, text) => {
  const headers = "Content-Type: multipart/mixed; boundary=x";
  expect(await read(`--x\n\nMine.\n--x\n${part}\n--x--`, { lead: "", headers })).toMatchObject({ text });
});

test("the HTML is read if only it shows what is quoted", async () => {
  const body = '--x\n\nMine.\nPrivate\n--x\nContent-Type: text/html\n\nMine.<blockquote type="cite">Private\n--x--';
  const headers = "Content-Type: multipart/alternative; boundary=x";
  expect(await read(body, { headers })).toMatchObject({ text: "Mine." });
});

test("a mail's only part is its text, even if it has a file name", async () => {
  const headers = "Content-Disposition: inline; filename=msg.txt";
  expect(await read("Mine.", { headers })).toMatchObject({ text: "Mine." });
});
