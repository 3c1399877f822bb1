// Converts a selection to text for a model, and the answer back to content, keeping marks and variables.
import { Fragment, type Mark, type Node, type Schema } from "@tiptap/pm/model";
import { EmailError } from "../../../../scaffolds/runtime/mail/errors.js";

const TOKEN = /(\{\{[^{}]*\}\}|<\d+\/>|<\/?\d+>)/;

export interface Passage {
  /** A line for each block. */
  text: string;
  /** Throws if the answer drops or invents a variable, or has a different number of lines. */
  read(answer: string): { from: number; to: number; content: Fragment }[];
}

/** The plain text, with each variable as `{{path}}`. */
export const draftText = (doc: Node, from: number, to: number): string =>
  doc.textBetween(from, to, "\n", ({ type, attrs }) => {
    if (type.name === "variable") return `{{${attrs.path}}}`;
    return type.isInline ? "\n" : "";
  });

export const withoutTags = (text: string): string => text.replace(/<\/?\d+\/?>/g, "");

const unusable = (fault: string): EmailError =>
  new EmailError("ai_unusable", `The answer ${fault}.`, "Your text is unchanged. Try again.");

export function passageOf(doc: Node, from: number, to: number): Passage {
  const schema: Schema = doc.type.schema;
  const runs: (readonly Mark[])[] = [];
  const atoms = new Map<string, Node[]>();
  const lines: { from: number; to: number; text: string }[] = [];
  let count = 0;

  function keep(node: Node): string {
    const token = node.type.name === "variable" ? `{{${node.attrs.path}}}` : `<${++count}/>`;
    atoms.set(token, [...(atoms.get(token) ?? []), node]);
    return token;
  }
  function write(node: Node): string {
    // Text that looks like one of our tokens is replaced by a token too, so the model can't change it.
    const parts = node.text?.split(TOKEN).map((part, odd) => (odd % 2 ? keep(schema.text(part)) : part));
    const text = parts?.join("") ?? keep(node);
    if (node.marks.length === 0) return text;
    runs[++count] = node.marks;
    return `<${count}>${text}</${count}>`;
  }
  doc.nodesBetween(from, to, (block, at) => {
    if (!block.isTextblock) return true;
    const range = { from: Math.max(from, at + 1), to: Math.min(to, at + block.nodeSize - 1) };
    const inside = range.from < range.to ? doc.slice(range.from, range.to).content.content : [];
    if (!block.type.spec.code && inside.some((node) => node.text?.trim())) {
      lines.push({ ...range, text: inside.map(write).join("") });
    }
    return false;
  });

  function read(answer: string): ReturnType<Passage["read"]> {
    const answers = answer.split("\n").filter((line) => line.trim());
    if (answers.length !== lines.length)
      throw unusable("doesn’t have the same number of paragraphs as the selection");
    const left = new Map([...atoms].map(([token, nodes]) => [token, [...nodes]]));
    const changes = lines.map(({ text, ...range }, index) => {
      const [before, after] = [/^\s*/, /\s*$/].map((edge) => edge.exec(text)?.[0]);
      let marks: readonly Mark[] = [];
      const nodes = `${before}${answers[index]?.trim()}${after}`.split(TOKEN).flatMap((part, odd) => {
        if (odd % 2 === 0) return part ? schema.text(part, marks) : [];
        const [, closes, run] = /^<(\/?)(\d+)>$/.exec(part) ?? [];
        if (run) marks = closes ? [] : (runs[Number(run)] ?? []);
        if (run) return [];
        const atom = left.get(part)?.shift() ?? atoms.get(part)?.[0];
        if (!atom) throw unusable(`has made up ${part}`);
        return atom.mark(marks);
      });
      return { ...range, content: Fragment.fromArray(nodes) };
    });
    const lost = [...left].find(([, nodes]) => nodes.some(({ type }) => type.name !== "hardBreak"))?.[0];
    if (lost) throw unusable(`has lost ${withoutTags(lost) || "a part of the text"}`);
    return changes;
  }

  return { text: lines.map(({ text }) => text).join("\n"), read };
}
