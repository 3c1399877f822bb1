import { posix } from "node:path";
import { importExtension } from "../host/detect/module-system.js";
import { copyScaffold } from "../host/generate/copy.js";
import type { Host } from "../host/host.js";
import { hostPath, importPath } from "../host/paths.js";
import { unique } from "../host/words.js";
import { allExprs, type Expr, type Part, type Piece, slotsOf } from "../scanner/engines/form.js";
import type { ExtractedHelper } from "./helpers.js";
import { inferProps } from "./infer.js";
import { camelCase, Names, pascalCase } from "./names.js";
import { Nullability } from "./presence.js";
import { SharedStyles } from "./print-attributes.js";
import type { Origin, PrintContext } from "./print-expr.js";
import { type Component, componentCode, formatted, importLines } from "./print-file.js";
import { COMPONENT_NAMES } from "./react-email.js";
import { fieldOf, type Shape, widen } from "./shape.js";
import { SHARED_FOLDER, Targets } from "./targets.js";
import { type Unit, Units, usesOf } from "./units.js";

export interface Module extends Component {
  path: string;
  imports: Map<string, Set<string>>;
  constants: Map<string, string>;
  /** The host paths of the new files that it imports. */
  needs: Set<string>;
}

const TAKEN_NAMES = [
  ...COMPONENT_NAMES,
  "Tag",
  "RawHtml",
  "Fragment",
  "Date",
  "Object",
  "String",
  "Number",
  "Array",
  "Math",
  "Record",
];

/** The new files of one run: templates, and the parts, helpers and markup file that they share. */
export class Output {
  readonly units = new Units();
  readonly targets: Targets;
  private readonly shapes = new Map<Expr, Shape>();
  private readonly parts = new Map<Part, Module>();
  private readonly helpers = new Map<string, { name: string; path: string; helper: ExtractedHelper }>();
  private readonly host: Host;
  private readonly helperOf: (name: string) => ExtractedHelper;
  private readonly markupPath: string;

  constructor(host: Host, helperOf: (name: string) => ExtractedHelper) {
    this.host = host;
    this.helperOf = helperOf;
    this.targets = new Targets(host);
    this.markupPath = posix.join(host.layout.templates, SHARED_FOLDER, "markup.tsx");
  }

  part(part: Part): Module {
    const known = this.parts.get(part);
    if (known) return known;
    const wanted = pascalCase(part.name).replace(/Email$/, "$&Layout");
    const { name, path } = this.targets.shared(
      TAKEN_NAMES.includes(wanted) ? `${wanted}Partial` : wanted,
      ".tsx",
      part.file,
    );
    const module = this.module(name, path, this.units.of(part));
    this.parts.set(part, module);
    return module;
  }

  /** A helper's identifier and file. */
  helper(helperName: string): { name: string; path: string; helper: ExtractedHelper } {
    const helper = this.helperOf(helperName);
    const wanted = new Names([]).peek(camelCase(helperName));
    const entry = this.helpers.get(helperName) ?? {
      ...this.targets.shared(wanted, ".ts", helper.file),
      helper,
    };
    this.helpers.set(helperName, entry);
    return entry;
  }

  /** `alsoRead` are values that only the subject uses. */
  module(name: string, path: string, unit: Unit, alsoRead: Expr[] = []): Module {
    const { shapes, host } = this;
    const shown = alsoRead.map((value): Piece => ({ kind: "output", value, raw: false }));
    const props = inferProps([...unit.pieces, ...shown], {
      shapes,
      plain: this.units.plain,
      propsOfPart: (part) => this.part(part).props,
      helperKinds: (helper) => this.helperOf(helper).parameterKinds,
    });
    const helpers = allExprs(unit.pieces).flatMap((expr) =>
      expr.kind === "helper" ? [this.helper(expr.name).name] : [],
    );
    const names = new Names([
      ...helpers.map((each) => ({ name: each })),
      ...props.fields.keys(),
      ...slotsOf(unit.pieces),
    ]);
    const [imports, constants, needs] = [
      new Map<string, Set<string>>(),
      new Map<string, string>(),
      new Set<string>(),
    ];
    const imported = (origin: Origin, wanted: string): string => {
      const own =
        typeof origin === "object"
          ? this.part(origin)
          : origin === "helper"
            ? this.helper(wanted)
            : origin === "markup"
              ? { name: wanted, path: this.markupPath }
              : undefined;
      const from = own
        ? importPath(path, own.path, importExtension(host))
        : origin === "react"
          ? origin
          : host.components;
      if (own) needs.add(own.path);
      imports.set(from, (imports.get(from) ?? new Set<string>()).add(own?.name ?? wanted));
      return own?.name ?? wanted;
    };
    const constant = (wanted: string, code: string): string => {
      const identifier = names.peek({ name: wanted });
      constants.set(identifier, code);
      return identifier;
    };
    const nullability = new Nullability(shapes);
    nullability.read(unit.pieces);
    const printing: PrintContext = {
      names,
      shapes,
      nullability,
      styles: new SharedStyles(),
      imported,
      constant,
      shown: (file) => hostPath(host.root, file),
    };
    return { name, path, unit, props, printing, imports, constants, needs };
  }

  templateName(name: string): string {
    const wanted = pascalCase(name).replace(/(Email)?$/, "Email");
    return unique(wanted, (other) => [...this.parts.values()].some((part) => part.name === other));
  }

  /** Widens the props of each part to what its callers pass, callers first. Nothing is printed before this. */
  reconcile(templates: Module[]): void {
    for (const { unit, printing } of [...templates, ...[...this.parts.values()].reverse()]) {
      for (const { part, args } of usesOf(unit.pieces)) {
        for (const [name, argument] of Object.entries(args)) {
          const [taken, given] = [fieldOf(this.part(part).props, name), this.shapes.get(argument)];
          if (printing.nullability.mayBeNullish(argument)) taken.notes.add("optional");
          if (argument.kind === "literal" && argument.value === null) taken.notes.add("nullable");
          else if (given && !(argument.kind === "literal" && argument.value === undefined))
            widen(taken, given);
        }
      }
    }
  }

  /**
   * The text of a template and of every new file that it imports, by host path. `files` caches what is already
   * printed.
   */
  async print(module: Module, files: Map<string, string>): Promise<Map<string, string>> {
    const markup = copyScaffold(this.host, "migrated/markup.tsx", { to: this.markupPath });
    const pragmas = /^(\/\*\* @jsx.*\n)*/.exec(markup)?.[0] ?? "";
    if (!files.has(module.path)) {
      const { styles, constant } = module.printing;
      const component = styles.resolve(componentCode(module), constant);
      const constants = [...module.constants].map(([name, code]) => `const ${name} = ${code};`);
      const head = `${pragmas}${this.targets.origin(module.unit.file)}\n${importLines(module.imports)}`;
      files.set(module.path, await formatted([head, component, ...constants].join("\n\n")));
    }
    const reached = new Map([[module.path, files.get(module.path) ?? ""]]);
    for (const path of module.needs) {
      const part = [...this.parts.values()].find((each) => each.path === path);
      const entry = [...this.helpers.values()].find((each) => each.path === path);
      if (part) for (const [other, text] of await this.print(part, files)) reached.set(other, text);
      else
        reached.set(
          path,
          entry
            ? await formatted(`${this.targets.origin(entry.helper.file)}\n${entry.helper.module(entry.name)}`)
            : markup,
        );
    }
    return reached;
  }
}
