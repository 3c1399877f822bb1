import { type SourceFile, SyntaxKind } from "ts-morph";
import { componentName } from "../../core/host/words.js";
import { setHeading } from "./body.js";
import type { KindName } from "./kinds.js";
import { labelOf } from "./naming.js";
import type { Prop } from "./prop-list.js";
import { replaceProps } from "./replace-props.js";
import { type Edit, edit, parseSource, simplifyJsx, usesOf } from "./syntax.js";

export interface Wanted {
  name: string;
  kind: KindName;
  props?: Prop[] | undefined;
  subject?: string | undefined;
}

/** All that a kind or a part may import from each module, found by a name that every kind imports from it. */
const IMPORTS = {
  Text: ["Button", "Heading", "Link", "Section", "Text"],
  BaseLayout: ["BaseLayout", "brand", "Detail", "LinkFallback", "styles"],
};

function importWhatIsUsed(source: SourceFile): void {
  const code = source.getStatements().filter((statement) => !statement.isKind(SyntaxKind.ImportDeclaration));
  const used = (name: string): boolean =>
    code.some((statement) =>
      usesOf(statement, name).some((use) => !/Signature|BindingElement/.test(use.getParent().getKindName())),
    );
  const lists = source.getDescendantsOfKind(SyntaxKind.NamedImports);
  const edits = Object.entries(IMPORTS).flatMap(([marker, names]) =>
    lists
      .filter((list) => usesOf(list, marker).length > 0)
      .map((list): Edit => [list, `{ ${names.filter(used).join(", ")} }`]),
  );
  edit(source, edits);
}

function renameComponent(source: SourceFile, name: string): void {
  const own = source.getFirstDescendantByKindOrThrow(SyntaxKind.FunctionDeclaration).getNameOrThrow();
  edit(
    source,
    ["", "Props"].flatMap((end) => usesOf(source, own + end).map((use): Edit => [use, name + end])),
  );
}

function setSubject(source: SourceFile, subject: string): void {
  edit(source, [
    [source.getVariableDeclarationOrThrow("subject").getInitializerOrThrow(), JSON.stringify(subject)],
  ]);
}

/** Turns a kind's text into the template that was asked for. */
export function buildTemplate(
  scaffold: string,
  { name, kind, props, subject }: Wanted,
): { content: string; warnings: string[] } {
  const source = parseSource(scaffold);
  const title = subject && !subject.includes("{{") ? subject : labelOf(name.split("/").at(-1) ?? name);
  renameComponent(source, componentName(name));
  if (kind === "blank") {
    setHeading(source, JSON.stringify(title));
    setSubject(source, title);
  }
  const warnings = props ? replaceProps(source, kind, props, title) : [];
  if (subject !== undefined) setSubject(source, subject);
  if (!props && kind !== "blank") return { content: source.getFullText(), warnings };

  simplifyJsx(source);
  importWhatIsUsed(source);
  // A block that was taken out leaves its indentation behind.
  source.replaceWithText(source.getFullText().replace(/^ +\n/gm, ""));
  source.formatText({ indentSize: 2 });
  return { content: source.getFullText(), warnings };
}
