import { join } from "node:path";
import type { ts } from "ts-morph";
import { engineOf, templateVariables } from "../engines/index.js";
import type { Template } from "../result.js";
import { type Codebase, fileOf, placeOf } from "../source/codebase.js";
import { isFunction, stemOf } from "../source/syntax.js";
import type { Content, Source } from "./content.js";
import { embeddedEngine, embeddedName, findEmbedded, isPartName, markupOf } from "./embedded.js";
import { engineNameOf, type TemplateFiles, templateNameOf } from "./files.js";
import { fillsFile, findComponents, hasJsx, rendersLike } from "./react.js";
import { parametersOf, propsOf } from "./variables.js";

export interface Catalogue {
  templates: Map<Source, Template>;
  partials: Map<Source, Template>;
}

/** `{name}`, `%name%` and `[[name]]`, which the app replaces itself. A CSS rule has a colon, so it doesn't match. */
const PLACEHOLDER = /(?<![$%{])\{([A-Za-z_]\w*)\}|%([A-Za-z_]\w{2,})%|\[\[\s*([A-Za-z_]\w*)\s*\]\]/g;

/** How a trigger's `sends` names a template. */
export function idOf({ file, name, line }: Template): string {
  return line === undefined ? file : `${file}#${name}`;
}

export async function catalogue(
  root: string,
  codebase: Codebase,
  files: TemplateFiles,
  contents: Content[],
  sending: Set<ts.Node>,
): Promise<Catalogue> {
  const sent = [...new Set(contents.flatMap(({ templates, guesses }) => [...templates, ...guesses]))];
  const sentNodes = sent.filter((source) => typeof source !== "string");
  const onDisk = files.sort(new Set(sent.filter((source) => typeof source === "string")));
  const components = findComponents(codebase);
  const wrappers = new Set(contents.flatMap(({ partials }) => [...partials]));
  const homes = new Set(sentNodes.filter((node) => !hasJsx(node)).map(fileOf));
  const embedded = findEmbedded(codebase, homes).filter((node) => !sending.has(node) && !hasJsx(node));
  const isPart = (node: ts.Node): boolean => wrappers.has(node) || isPartName(node);
  const nodes = [
    ...new Set([
      ...sentNodes,
      ...sentNodes.flatMap(rendersLike),
      ...components.templates,
      ...embedded.filter((node) => !isPart(node)),
    ]),
  ];
  const parts = [...new Set([...components.partials, ...wrappers, ...embedded])].filter(
    (node) => !nodes.includes(node),
  );

  const describeFile = async (file: string): Promise<Template> => ({
    file,
    name: templateNameOf(file),
    engine: engineNameOf(file) ?? "html",
    variables: await templateVariables(
      engineOf(file)?.name ?? "html",
      codebase.read(file) ?? "",
      join(root, file),
    ),
  });
  const describeNode = async (node: ts.Node): Promise<Template> => {
    const { file, line } = placeOf(node);
    const name = embeddedName(node);
    if (isFunction(node) && hasJsx(node)) {
      const common = { file, engine: "react", variables: propsOf(node) };
      return fillsFile(node, nodes)
        ? { ...common, name: stemOf(file) === "index" ? name : stemOf(file) }
        : { ...common, name, line };
    }
    const markup = markupOf(node);
    const engine = embeddedEngine(markup);
    const isPlain = engine === "html" || engine === "text";
    const read = isPlain ? [] : await templateVariables(engine, markup, join(root, file));
    const byHand = isPlain
      ? [...markup.matchAll(PLACEHOLDER)].flatMap((found) => found.slice(1).find(Boolean) ?? [])
      : [];
    const variables = [...new Set([...(isFunction(node) ? parametersOf(node) : []), ...read, ...byHand])];
    return { file, name, engine, variables, line };
  };
  const describe = async (sources: Source[]): Promise<Map<Source, Template>> => {
    const described = new Map<Source, Template>();
    for (const source of sources)
      described.set(source, await (typeof source === "string" ? describeFile(source) : describeNode(source)));
    return described;
  };
  return {
    templates: await describe([...onDisk.templates, ...nodes]),
    partials: await describe([...onDisk.partials, ...parts]),
  };
}
