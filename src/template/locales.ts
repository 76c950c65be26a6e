import { Mistake } from "../base/diagnostic.ts";
import { remember } from "../base/memo.ts";

const locales = new Map([["en", "en"]]);

/** A language's tag for `Intl`, which would silently put the machine's own language in place of an unknown one. */
export const localeOf = (language: string): string =>
  remember(locales, language, () => {
    try {
      const [locale] = Intl.DateTimeFormat.supportedLocalesOf(language.replaceAll("_", "-"));
      if (locale) return locale;
    } catch {
      // The tag is malformed, which gets the same message.
    }
    throw new Mistake(`the language "${language}" is unknown`, { hint: 'write its code, such as "de" or "pt-BR"' });
  });
