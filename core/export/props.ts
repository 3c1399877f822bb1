import type { Node, Project, Type } from "ts-morph";
import { readTextFile } from "../host/text-file.js";
import { isElement } from "../templates/analysis/components.js";
import { findComponent } from "../templates/component.js";
import type { LoadedTemplate } from "../templates/load.js";

/** A prop's type, reduced to what another language can express. `what` completes the sentence "it is …". */
export type Shape =
  | { is: "string"; options?: string[] }
  | { is: "number" | "boolean" }
  | { is: "list"; item: Shape }
  | ObjectShape
  | { is: "other"; what: string };

export interface ObjectShape {
  is: "object";
  fields: Map<string, Field>;
  /** True when no type lists all its fields. Fields are then added as the template reads them. */
  open: boolean;
}

export interface Field {
  shape: Shape;
  optional: boolean;
}

const MAX_DEPTH = 8;
const TOO_DEEP: Shape = { is: "other", what: `recursive, or nested more than ${MAX_DEPTH} deep` };

const valuesAt = (samples: unknown[], name: string): unknown[] =>
  samples.map((sample) => Object(sample)[name]);

/** Infers an untyped prop's shape from its values in `PreviewProps`. */
function shapeOfSamples(samples: unknown[], depth: number): Shape {
  const present = samples.filter((sample) => sample !== undefined && sample !== null);
  const [first = ""] = present;
  if (typeof first === "string") return { is: "string" };
  if (typeof first === "number") return { is: "number" };
  if (typeof first === "boolean") return { is: "boolean" };
  if (depth > MAX_DEPTH) return TOO_DEEP;
  if (Array.isArray(first)) return { is: "list", item: shapeOfSamples(present.flat(), depth + 1) };
  if (typeof first === "object" && isElement(first)) return { is: "other", what: "JSX" };
  if (Object.getPrototypeOf(first) !== Object.prototype)
    return { is: "other", what: `a ${Object(first).constructor?.name ?? "value with no type"}` };
  const names = new Set(present.flatMap((sample) => Object.keys(Object(sample))));
  const fields = [...names].map((name): [string, Field] => {
    const values = valuesAt(present, name);
    const optional = values.some((value) => value === undefined || value === null);
    return [name, { shape: shapeOfSamples(values, depth + 1), optional }];
  });
  return { is: "object", fields: new Map(fields), open: true };
}

const isNothing = (type: Type): boolean => type.isUndefined() || type.isNull() || type.isNever();
const membersOf = (type: Type): Type[] => (type.isUnion() ? type.getUnionTypes() : [type]);
const isNumber = (type: Type): boolean => type.isNumber() || type.isNumberLiteral();
const isText = (type: Type): boolean =>
  type.isString() ||
  type.isStringLiteral() ||
  type.isTemplateLiteral() ||
  type.getIntersectionTypes().some(isText);

/** Merges a union of object types into one object. A field that some members lack is optional. */
function fieldsOf(types: Type[], samples: unknown[], at: Node, above: Type[][]): Map<string, Field> {
  const names = new Set(types.flatMap((type) => type.getProperties().map((property) => property.getName())));
  return new Map(
    [...names].map((name) => {
      const properties = types.map((type) => type.getProperty(name));
      const members = properties.flatMap((property) =>
        property ? membersOf(property.getTypeAtLocation(at)) : [],
      );
      const optional = members.some(isNothing) || properties.some((one) => one?.isOptional() ?? true);
      return [name, { shape: shapeOf(members, valuesAt(samples, name), at, [...above, types]), optional }];
    }),
  );
}

function shapeOf(members: Type[], samples: unknown[], at: Node, above: Type[][]): Shape {
  const types = members.filter((type) => !isNothing(type));
  const [first] = types;
  // A package's types aren't loaded, so they are `any` here.
  if (!first || types.some((type) => type.isAny() || type.isUnknown()))
    return shapeOfSamples(samples, above.length);
  if (types.every((type) => type.isBoolean() || type.isBooleanLiteral())) return { is: "boolean" };
  if (types.every(isNumber)) return { is: "number" };
  if (types.every((type) => type.isStringLiteral()))
    return { is: "string", options: [...new Set(types.map((type) => String(type.getLiteralValue())))] };
  if (types.every((type) => isText(type) || isNumber(type))) return { is: "string" };
  if (above.length > MAX_DEPTH || above.flat().includes(first)) return TOO_DEEP;
  if (types.every((type) => type.isArray() || type.isReadonlyArray() || type.isTuple())) {
    const items = types.flatMap((type) => membersOf(type.getNumberIndexType() ?? type));
    return { is: "list", item: shapeOf(items, samples.flat(), at, [...above, types]) };
  }
  const isData = (type: Type): boolean =>
    (type.isObject() || type.isIntersection()) &&
    type.getCallSignatures().length === 0 &&
    !type.getStringIndexType() &&
    type.getSymbol()?.getName() !== "Date";
  if (types.every(isData)) return { is: "object", fields: fieldsOf(types, samples, at, above), open: false };
  return { is: "other", what: `of the type ${types.map((type) => type.getText(at)).join(" | ")}` };
}

/** The template's props, from their declared type, or from `PreviewProps` where there is none. */
export function readProps(project: Project, { file, previewProps, required }: LoadedTemplate): ObjectShape {
  const source = project.createSourceFile(file, readTextFile(file)?.text ?? "", { overwrite: true });
  const at = findComponent(source).propsType;
  const fields = at ? fieldsOf(membersOf(at.getType()), [previewProps], at, []) : new Map<string, Field>();
  for (const name of [...Object.keys(previewProps), ...required]) {
    if (!fields.has(name))
      fields.set(name, { shape: shapeOfSamples([previewProps[name]], 1), optional: true });
  }
  for (const [name, field] of fields) field.optional = !required.includes(name);
  return { is: "object", fields, open: true };
}
