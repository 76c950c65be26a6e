/** A short word that starts with `stem` and is nowhere in `text`, from which to make placeholders. */
export function unusedWord(stem: string, text: string): string {
  const used = new Set(text.match(new RegExp(`${stem}\\d+q`, "g")));
  let number = 0;
  while (used.has(`${stem}${number}q`)) number++;
  return `${stem}${number}q`;
}
