// The components for variables and rules. The preview renders them with the samples, and a save turns each into code.
import { cloneElement, createContext, type ReactElement, type ReactNode, use } from "react";
import { type Data, readPath } from "../../../../scaffolds/runtime/mail/data.js";
import {
  isAddress,
  isEscaped,
  type Repeat,
  type ShowIf,
  splitText,
  type Variable,
  variablesIn,
} from "../../../compose/markup.js";

export const Samples = createContext<Data>({});

type Around<Node> = Omit<Node, "type" | "children"> & { children?: ReactNode };

const textOf = ({ path, fallback }: Omit<Variable, "type">, data: Data): string =>
  String(readPath(data, path) || fallback);

export function fill(text: string, data: Data, address = false): string {
  const filled = splitText(text).map((part, index, parts) => {
    if (typeof part === "string") return part;
    return address && isEscaped(parts, index) ? encodeURIComponent(textOf(part, data)) : textOf(part, data);
  });
  return filled.join("");
}

/** The props of an element inside `<Filled>` that hold a variable. */
export const filledProps = (props: Data): string[] =>
  ["href", "src", "alt"].filter((name) => variablesIn(String(props[name] ?? "")).length > 0);

export function Value(variable: Omit<Variable, "type">): ReactNode {
  return textOf(variable, use(Samples));
}

export function Filled({ children }: { children: ReactElement<Data> }): ReactElement {
  const data = use(Samples);
  const { props } = children;
  const entries = filledProps(props).map((name) => [name, fill(String(props[name]), data, isAddress(name))]);
  return cloneElement(children, Object.fromEntries(entries));
}

export function When({ path, negate, children }: Around<ShowIf>): ReactNode {
  const value = readPath(use(Samples), path);
  return Boolean(Array.isArray(value) ? value.length : value) === negate ? null : children;
}

export function Each({ path, item, children }: Around<Repeat>): ReactNode {
  const data = use(Samples);
  const rows = readPath(data, path);
  return (Array.isArray(rows) ? rows : []).map((row, index) => (
    <Samples key={index} value={{ ...data, [item]: row }}>
      {children}
    </Samples>
  ));
}
