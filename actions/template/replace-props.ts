import { type SourceFile, SyntaxKind } from "ts-morph";
import { blocksFor, listRows } from "./blocks.js";
import { assumeProp, blockAround, bodyOf, dropProp, hasButton, insertBlocks, setHeading } from "./body.js";
import { memberSource, sampleSource } from "./declare.js";
import { KINDS, type KindName } from "./kinds.js";
import { keyOf, variablesFor } from "./naming.js";
import type { Prop } from "./prop-list.js";
import { isHarmless, type KindProp, matchRoles } from "./roles.js";
import { type Edit, edit, usesOf } from "./syntax.js";

const UNSUBSCRIBE = "unsubscribeUrl";

/** Words that keep a sentence whole when its prop is gone. */
const STAND_INS: Record<string, string> = { inviterName: "Someone", teamName: "the team" };

function rolesOf(source: SourceFile): KindProp[] {
  return source
    .getFirstDescendantByKindOrThrow(SyntaxKind.InterfaceDeclaration)
    .getProperties()
    .filter((property) => property.getName() !== UNSUBSCRIBE)
    .map((property) => ({
      name: property.getName(),
      optional: property.hasQuestionToken(),
      fields: property
        .getFirstDescendantByKind(SyntaxKind.TypeLiteral)
        ?.getProperties()
        .map((field) => field.getName()),
    }));
}

/** Whether the kind's own markup for a list shows this one's fields, and needs no other. */
function fitsList({ fields = [] }: KindProp, prop: Prop): boolean {
  const own = prop.type === "list" && typeof prop.of !== "string" ? prop.of : [];
  const fits = own.every(
    ({ name, type, optional }) => fields.includes(name) && !optional && type !== "boolean",
  );
  return (
    fits &&
    own.length === fields.length &&
    own.every(({ name, type }) => type !== "number" || name !== fields[0])
  );
}

function rewriteSubject(source: SourceFile, matches: Map<string, Prop>, plain: string): void {
  const subject = source.getVariableDeclarationOrThrow("subject").getInitializerOrThrow();
  let whole = true;
  const text = subject.getText().replace(/\{\{(\w+)\}\}/g, (_, role: string) => {
    const name = matches.get(role)?.name;
    const filled = name && /^\w+$/.test(name) ? `{{${name}}}` : STAND_INS[role];
    whole &&= filled !== undefined;
    return filled ?? "";
  });
  edit(source, [[subject, whole ? text : JSON.stringify(plain)]]);
}

function redeclare(
  source: SourceFile,
  props: Prop[],
  variables: Map<string, string>,
  matches: Map<string, Prop>,
): void {
  const declared = source.getFirstDescendantByKindOrThrow(SyntaxKind.InterfaceDeclaration);
  const pattern = source.getFirstDescendantByKindOrThrow(SyntaxKind.ObjectBindingPattern);
  const samples = source
    .getFirstDescendantByKindOrThrow(SyntaxKind.SatisfiesExpression)
    .getExpressionIfKindOrThrow(SyntaxKind.ObjectLiteralExpression);
  const sampleOf = (prop: Prop): string => {
    const role = [...matches].find(([, match]) => match === prop)?.[0];
    const own =
      role &&
      prop.type !== "number" &&
      prop.type !== "list" &&
      samples.getProperty(role)?.getLastChild()?.getText();
    return `${keyOf(prop.name)}: ${own || sampleSource(prop)},`;
  };
  const bindings = [...variables].map(([name, variable]) =>
    name === variable ? name : `${keyOf(name)}: ${variable}`,
  );
  const bound = [...bindings, UNSUBSCRIBE];
  const members = [...props.map(memberSource), `${UNSUBSCRIBE}?: string;`];
  edit(source, [
    [declared, `export interface ${declared.getName()} {\n${members.join("\n")}\n}`],
    [pattern, bound.join().length > 40 ? `{\n${bound.join(",\n")},\n}` : `{ ${bound.join(", ")} }`],
    [samples, props.length > 0 ? `{\n${props.map(sampleOf).join("\n")}\n}` : "{}"],
  ]);
}

/**
 * Gives a kind the user's props in place of its own. One that means the same as a prop of the kind takes its place in
 * the copy; copy that needs a prop that is gone goes too; every other prop gets a block of its own. Returns warnings.
 */
export function replaceProps(source: SourceFile, kind: KindName, given: Prop[], title: string): string[] {
  // Every kind has `unsubscribeUrl` already, and shows it in the footer.
  const wanted = given.filter(({ name }) => name !== UNSUBSCRIBE);
  const roles = rolesOf(source);
  const { essential, plainSubject = title } = KINDS[kind];
  const matches = matchRoles(roles, wanted, essential);
  const greeted = matches.get("name");
  if (greeted && isHarmless(greeted)) matches.set("name", { ...greeted, optional: true });
  const props = wanted.map((prop) => (prop === greeted ? (matches.get("name") ?? prop) : prop));
  const variables = variablesFor(props.map(({ name }) => name));
  const variableOf = ({ name }: Prop): string => variables.get(name) ?? name;

  for (const { name } of roles) {
    const match = matches.get(name);
    if (!match) dropProp(source, name, name === "title" ? title : STAND_INS[name], plainSubject);
    else if (!match.optional) assumeProp(source, name);
  }
  const renames = roles.flatMap((role): Edit[] => {
    const match = matches.get(role.name);
    const uses = usesOf(bodyOf(source), role.name);
    if (uses.length === 0) matches.delete(role.name);
    if (!match) return [];
    if (match.type !== "list" || fitsList(role, match)) return uses.map((use) => [use, variableOf(match)]);
    return uses.map((use) => [blockAround(use), listRows(match, variableOf(match))]);
  });
  edit(source, renames);

  const unplaced = props.filter((prop) => ![...matches.values()].includes(prop));
  const heading = unplaced.find(
    ({ name, type, optional }) =>
      kind === "blank" && type === "string" && !optional && /^(title|heading|headline)$/.test(name),
  );
  if (heading) setHeading(source, variableOf(heading));
  const others = unplaced
    .filter((prop) => prop !== heading)
    .map((prop): [Prop, string] => [prop, variableOf(prop)]);
  insertBlocks(source, blocksFor(others, hasButton(source)));
  rewriteSubject(source, matches, plainSubject);
  redeclare(source, props, variables, matches);
  return essential && !matches.has(essential)
    ? [
        `A ${kind} mail needs ${essential}, and no required prop stands for it. Add it to --props, or edit the copy.`,
      ]
    : [];
}
