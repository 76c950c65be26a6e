/** Hugo's built-in shortcodes, as includes. */
export const BUILT_INS: Partial<Record<string, string>> = {
  figure: `<figure #!IF(args.class)class="#!VAR(args.class)"#!END>
#!IF(args.link)<a href="#!VAR(args.link)">#!END
<img src="#!VAR(args.src ?? "")" alt="#!VAR(args.alt or (args.caption ?? "") | markdown | text)"
  #!IF(args.width)width="#!VAR(args.width)"#!END #!IF(args.height)height="#!VAR(args.height)"#!END>
#!IF(args.link)</a>#!END
#!IF(args.title or args.caption or args.attr)
<figcaption>
#!IF(args.title)<h4>#!VAR(args.title)</h4>#!END
#!SET(credit = args.attrlink and args.attr and "[#!VAR(args.attr)](<#!VAR(args.attrlink)>)" or args.attr or "")
#!RAW([args.caption ?? "", credit] | join(" ") | markdown)
</figcaption>
#!END
</figure>`,
  youtube: `<div><iframe src="https://www.youtube.com/embed/#!VAR(args.id ?? args[0] ?? "")#!IF(args.start)?start=#!VAR(args.start)#!END"
  title="#!VAR(args.title ?? "YouTube video")" style="width: 100%; aspect-ratio: 16 / 9; border: 0" loading="lazy" allowfullscreen></iframe></div>`,
  vimeo: `<div><iframe src="https://player.vimeo.com/video/#!VAR(args.id ?? args[0] ?? "")"
  title="#!VAR(args.title ?? "Vimeo video")" style="width: 100%; aspect-ratio: 16 / 9; border: 0" loading="lazy" allowfullscreen></iframe></div>`,
  gist: '<script src="https://gist.github.com/#!VAR(args[0])/#!VAR(args[1]).js#!IF(args[2])?file=#!VAR(args[2] | url_encode)#!END"></script>',
  x: '<p><a href="https://x.com/#!VAR(args.user ?? "i")/status/#!VAR(args.id ?? args[-1] ?? "")">A post on X</a></p>',
  instagram: '<p><a href="https://www.instagram.com/p/#!VAR(args.id ?? args[0] ?? "")/">A post on Instagram</a></p>',
  details: `<details #!IF(args.open and args.open != "false")open#!END>
<summary>#!VAR((args.summary ?? args.title ?? args[0] ?? "Details") | markdown | text)</summary>
#!SLOT()
</details>`,
};

/** Stands in for a shortcode whose template is missing. */
export const STAND_IN = `#!IF(args.title)<strong>#!VAR(args.title)</strong> #!END#!SLOT()`;

/** Hugo's `markdownify` leaves the tags off a single paragraph. */
export const MARKDOWNIFY_TEXT = `#!SET(html = [text] | join | markdown | trim)
#!IF(html | slice(0, 3) == "<p>" and html | split("<p>") | length == 2)
#!SET(html = html | replace("<p>", "") | replace("</p>", ""))
#!END
#!RAW(html)`;
