import { ts } from "ts-morph";

/** Writes a template's props as JSDoc, which keeps what its types said: which of them a send can't do without. */
export function documentProps(source: string): string {
  const file = ts.createSourceFile("template.tsx", source, ts.ScriptTarget.Latest, true);
  const component = file.statements
    .filter(ts.isFunctionDeclaration)
    .find((fn) => ts.getCombinedModifierFlags(fn) & ts.ModifierFlags.Default);
  const type = component?.parameters[0]?.type;
  if (!component || !type) return source;
  const declared = file.statements.filter(ts.isInterfaceDeclaration);
  const membersOf = (node: ts.TypeNode): readonly ts.TypeElement[] | undefined =>
    ts.isTypeLiteralNode(node)
      ? node.members
      : declared.find(({ name }) => name.text === node.getText())?.members;
  const inlined = (text: string): string =>
    text.replace(/\b[A-Z]\w*/g, (word) => {
      const members = declared.find(({ name }) => name.text === word)?.members;
      return members ? `{ ${members.map((member) => member.getText()).join(" ")} }` : word;
    });
  const lines = (membersOf(type) ?? []).filter(ts.isPropertySignature).flatMap((member) => {
    const about = ts.getJSDocCommentsAndTags(member).map(({ comment }) => ts.getTextOfJSDocComment(comment));
    const typeText = inlined(member.type?.getText() ?? "unknown")
      .replace(/\/\*.*?\*\//gs, "")
      .replace(/\s+/g, " ");
    const line = `${member.name.getText()}${member.questionToken ? "?" : ""}: ${typeText};`;
    return [about.length > 0 ? `${line} // ${about.join(" ").replace(/\s+/g, " ")}` : line];
  });
  if (lines.length === 0) return source;
  const body = lines.map((line) => ` *   ${line.replaceAll("*/", "*\\/")}\n`).join("");
  const at = component.getStart();
  return `${source.slice(0, at)}/**\n * @param {{\n${body} * }} props\n */\n${source.slice(at)}`;
}
