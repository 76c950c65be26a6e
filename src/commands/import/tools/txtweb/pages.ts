import type { Table } from "../../../../base/data/data.ts";
import { withoutEnding } from "../../../../base/paths.ts";
import type { Conversion } from "../../conversion.ts";
import { render } from "../../syntax.ts";
import { Components, sectionIn, Writer } from "./components.ts";
import { type File, Project, sourcesIn } from "./project.ts";
import type { Markup } from "./spacing.ts";

/** The call that is all of a page, if there is one. */
function onlyCall({ nodes }: File, project: Project) {
  const [element] = nodes;
  const call = nodes.length === 1 && element?.kind === "element" && project.calls.get(element);
  return call ? { call, element } : undefined;
}

/** A component that makes a whole page is a layout, if every call passes it a section under one name. */
function chooseSlots(pages: File[], project: Project): void {
  for (const component of new Set(pages.flatMap((page) => onlyCall(page, project)?.call.component ?? []))) {
    const { calls } = component;
    const keys = [...(calls[0]?.values.keys() ?? [])].filter((key) =>
      calls.every(({ values }) => sectionIn(values.get(key) ?? "")),
    );
    component.slot = keys.find((key) => /^(?:main|content|body)$/.test(key)) ?? keys.at(-1);
  }
}

function convertPage(page: File, components: Components): string {
  const writer = new Writer(components, page);
  const only = onlyCall(page, components.project);
  if (!only?.call.component.slot) return render(writer.body(writer.print(page.nodes)));

  const { call, element } = only;
  const frontMatter: Table = { layout: `/${call.component.path}` };
  const { given } = writer.argumentsOf(call, element);
  for (const name of given.keys()) writer.taken.add(name);
  let content: Markup = { written: "" };
  for (const [name, { text, section }] of given) {
    if (section === undefined) frontMatter[name] = text;
    else if (name === "content") content = writer.section(section, element);
    else writer.captures.set(name, writer.section(section, element));
  }
  return render(writer.body(content), { frontMatter });
}

/** The pages layout. Gives the paths of the new pages. */
export function convertPages(conversion: Conversion): string[] {
  const sources = sourcesIn(conversion, "pages");
  // A parameter that takes a section holds elements, so before a tag it is not that tag's name.
  const passed = sources.flatMap(
    (source) => conversion.read(source).text.match(/(?<!\S)\S+(?=\s+@\S+\s+[|\\])/g) ?? [],
  );
  const words = new Set(passed.map((key) => `#${key}`));
  const project = new Project(conversion, "pages", (word) => words.has(word));
  const pages = sources.map((source) => project.read(source));
  chooseSlots(pages, project);
  const components = new Components(project);
  return pages.map((page) =>
    conversion.write(`${withoutEnding(page.source.path)}.html`, convertPage(page, components)),
  );
}
