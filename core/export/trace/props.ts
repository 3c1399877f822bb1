import type { Props } from "../../../scaffolds/runtime/mail/template.js";
import type { Field, ObjectShape, Shape } from "../props.js";
import { defined, type Read } from "./expr.js";
import { choose, List, Unusable, Value } from "./symbolic.js";

type Place = Pick<Read, "loop" | "path">;

/** Names that are valid both in a Go JSON tag and in a Handlebars path. */
const NAMEABLE = /^(?!-$)[\p{L}\p{N}_$@. -]+$/u;
const NOT_A_PROP = /^(\$\$typeof|then|toJSON|key|ref|children)$/;

function fieldValue({ shape, optional }: Field, { loop, path }: Place, name: string): unknown {
  if (!NAMEABLE.test(name))
    return new Unusable(`The prop name ${JSON.stringify(name)} can't be exported`, "Rename it.");
  const place = { loop, path: [...path, name] };
  const value = symbolicValue(shape, place);
  if (!optional || shape.is === "other") return value;
  return choose(defined({ op: "read", ...place, type: shape.is }), value, undefined);
}

export function symbolicObject(shape: ObjectShape, place: Place): Props {
  const known = Object.fromEntries(
    [...shape.fields].map(([name, field]) => [name, fieldValue(field, place, name)]),
  );
  if (!shape.open) return known;
  return new Proxy(known, {
    get(target, name) {
      if (typeof name === "symbol" || name in target || NOT_A_PROP.test(name))
        return Reflect.get(target, name);
      const field: Field = shape.fields.get(name) ?? { shape: { is: "string" }, optional: true };
      shape.fields.set(name, field);
      return fieldValue(field, place, name);
    },
  });
}

/** The symbolic value that the template gets for a prop of this shape. */
export function symbolicValue(shape: Shape, place: Place): unknown {
  const read: Read = { op: "read", ...place, type: shape.is };
  if (shape.is === "object") return symbolicObject(shape, place);
  if (shape.is === "list") return new List(read, shape.item);
  if (shape.is === "boolean") return choose(read, true, false);
  if (shape.is !== "other") return new Value(read, shape.is === "string" ? shape.options : undefined);
  return new Unusable(
    `${new Value(read).label} is ${shape.what}, which can't be exported`,
    "Make it a string, ready to print. A prop can be a string, a number, a boolean, or a list or object of those.",
  );
}
