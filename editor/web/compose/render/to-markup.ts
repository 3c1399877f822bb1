// Reads the elements that the extensions render, so that a host's own extension needs no second renderer for saving.
import { Fragment, isValidElement, type ReactElement } from "react";
import { Button, Column, Container, Heading, Hr, Img, Link, Row, Section, Text } from "react-email";
import { type Data, isRecord, readPath } from "../../../../scaffolds/runtime/mail/data.js";
import { EmailError, isEmailError, messageOf } from "../../../../scaffolds/runtime/mail/errors.js";
import type { COMPONENTS, Markup } from "../../../compose/markup.js";
import { Each, Filled, filledProps, Value, When } from "./data.js";

const KEPT = { Button, Column, Container, Heading, Hr, Img, Link, Row, Section, Text } satisfies Record<
  (typeof COMPONENTS)[number],
  unknown
>;
const TAGS = new Map<unknown, string>(Object.entries(KEPT).map(([name, component]) => [component, name]));

/** What `memo` and `forwardRef` wrap. */
function functionOf(type: unknown): unknown {
  return isRecord(type) ? functionOf(type.render ?? type.type) : type;
}

function nameOf({ node, extension }: Data): string | undefined {
  if (!isRecord(extension)) return undefined;
  return `${extension.name}${extension.name === "heading" ? readPath(node, "attrs.level") : ""}`;
}

function expand({ type, props }: ReactElement<Data>, from: string): unknown {
  const render = functionOf(type);
  try {
    if (typeof render !== "function") throw new Error("it uses a context, Suspense or a lazy component");
    return render(props);
  } catch (error) {
    if (isEmailError(error)) throw error;
    const message = `The extension "${from}" failed to render: ${messageOf(error)}.`;
    throw new EmailError("extension_failed", message, "Correct its renderToReactEmail, and reload.");
  }
}

function readElement(element: ReactElement<Data>, from: string, fills: boolean): Markup[] {
  const type: unknown = element.type;
  const { children, ...props } = element.props;
  const inside = (): Markup[] => toMarkup(children, from);
  const path = String(props.path);
  if (type === Fragment) return inside();
  if (type === Value) return [{ type: "variable", path, fallback: String(props.fallback) }];
  if (type === When) return [{ type: "showIf", path, negate: Boolean(props.negate), children: inside() }];
  if (type === Each) return [{ type: "repeat", path, item: String(props.item), children: inside() }];
  if (type === Filled && isValidElement<Data>(children)) return readElement(children, from, true);
  const tag = typeof type === "string" ? type : TAGS.get(type);
  if (tag === undefined) {
    const name = nameOf(props) ?? from;
    return toMarkup(expand(element, name), name);
  }
  const set = Object.entries(props).filter(([, value]) => value !== null && typeof value !== "function");
  const filled = fills ? filledProps(props) : [];
  return [{ type: "element", tag, from, props: Object.fromEntries(set), filled, children: inside() }];
}

/** Call it while React renders, since an extension may use hooks. */
export function toMarkup(node: unknown, from = ""): Markup[] {
  if (typeof node === "string" || typeof node === "number") return [String(node)];
  if (Array.isArray(node)) return node.flatMap((child) => toMarkup(child, from));
  return isValidElement<Data>(node) ? readElement(node, from, false) : [];
}
