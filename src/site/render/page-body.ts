import { Mistake } from "../../base/diagnostic.ts";
import { identityOf } from "../../base/memo.ts";
import { andThen, type Maybe } from "../../base/promises.ts";
import type { Project } from "../../config/project.ts";
import type { Job } from "../../engine/job.ts";
import { type Context, query } from "../../engine/query.ts";
import { startsDocument } from "../../markup/html-tokens.ts";
import { opening, type Part } from "../../template/pieces.ts";
import type { Value } from "../../template/values.ts";
import { proseOf } from "../links/prose.ts";
import type { Document } from "../pages/document.ts";
import { hasCalls, readDocument } from "../pages/document.ts";
import type { Block } from "../pages/front-matter.ts";
import { pagesOf } from "../pages/metadata.ts";
import { type Page, pageAt } from "../pages/page.ts";
import { renderedTitle } from "../pages/title.ts";
import { renderBody } from "./body.ts";
import { contextOf, type RenderContext } from "./context.ts";
import { type Packed, pack, unpack } from "./packed.ts";

/** What a page's source gives, whatever its layout. The page, its title, `content`, its excerpt and feeds are made of it. */
export interface Body {
  /** Its links to other sources are holes, so it can be made before anything is known of other pages. */
  part: Part;
  /** That of its first heading, if its front matter has none. */
  title?: string;
  /** The variables that it sets, which its layouts see. */
  sets: [name: string, value: Value][];
  /** The ids that its headings have taken. */
  headingIds?: Map<string, number>;
  /** It is a whole document, and wants no default layout. */
  isDocument: boolean;
  /** Only a byte-order mark or the config said how to read its source. */
  isUndeclared?: boolean;
  isExecutable: boolean;
}

interface Key {
  job: Job;
  index: number;
  /** Other pages' content and excerpts read as empty. */
  isAlone: boolean;
}

/** A body as plain data. Nothing stands for one that failed. */
type Stored = { body?: Packed<Body>; showsOthers: boolean };

/** Renders a page's body, and reports its mistakes. */
export async function renderPageBody(page: Page, document: Document, context: RenderContext): Promise<Body> {
  const { scope, file } = context;
  const part = await renderBody(document, document.blocks[page.index] as Block, context);
  return {
    part,
    title: page.fields.title === undefined ? renderedTitle(part) : undefined,
    sets: scope.assignments(),
    headingIds: file.headingIds?.taken,
    isDocument: part.pieces[0]?.kind !== "block" && startsDocument(opening(part.pieces)),
    isUndeclared: document.source.undeclared,
    isExecutable: context.site.disk.executables.has(page.job.source),
  };
}

function finished(body: Body, project: Project): Body {
  const pieces = body.part.pieces.map((piece) => (piece.kind === "block" ? proseOf(piece.text, project) : piece));
  return { ...body, part: { ...body.part, pieces } };
}

const bodyQuery = query<Key, Stored>({
  name: "body",
  keep: "store",
  // `serve` builds with other settings, and should not displace what `build` stored.
  id: ({ job, index, isAlone }, { project }) =>
    `${index} ${isAlone} ${project.drafts} ${project.editable} ${job.id || `${identityOf(job.settings)} ${job.source}`}`,
  size: () => 0,
  cycle(keys) {
    const circle = keys.map(({ job }) => job.source).join(" → ");
    return new Mistake(`these pages show each other's content: ${circle}`, { hint: "show an excerpt instead" });
  },
  async run({ job, index, isAlone }, work) {
    work.site.dependOnConfig(work.reader);
    const alone = isAlone ? { showsOthers: false } : undefined;
    const body = await work.attempt(job.source, async () => {
      const document = readDocument(job, work);
      // Only a call can read the page's title or its address. Without one, the title is taken from the body.
      const page = hasCalls(document) ? (await pagesOf(job, work)).pages[index] : pageAt(job, document, index);
      return page && renderPageBody(page, document, contextOf(page, work, { alone }));
    });
    const packed = body && pack(job.settings.levels.html === true ? finished(body, work.site.project) : body);
    // A whole document has no layout that could change, and is as quick to read as a stored one.
    if (!job.id || body?.isDocument || packed?.isPlain === false) work.keepOnly("build");
    return { body: packed, showsOthers: alone?.showsOthers === true };
  },
});

const unpacked = ({ body }: Stored, job: Job, { site }: Context): Body | undefined => body && unpack(body, job, site);

/** A page's body with other pages left out of it, which is all that a title or an excerpt needs. */
export const bodyAlone = (job: Job, index: number, work: Context): Maybe<Body | undefined> =>
  andThen(work.ask(bodyQuery, { job, index, isAlone: true }), (stored) => unpacked(stored, job, work));

/** A page's whole body. Few show other pages, so it is mostly the same value. Nothing if it has a mistake. */
export function bodyOf(job: Job, index: number, work: Context): Maybe<Body | undefined> {
  const stored = andThen(work.answer(bodyQuery, { job, index, isAlone: true }), (alone) =>
    alone.value?.showsOthers ? work.ask(bodyQuery, { job, index, isAlone: false }) : work.take(alone),
  );
  return andThen(stored, (each) => unpacked(each, job, work));
}
