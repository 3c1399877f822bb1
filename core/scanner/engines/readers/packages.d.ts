// These packages ship no types. Only what this folder calls is declared.

declare module "ejs" {
  const ejs: {
    Template: new (text: string, options: object) => { source: string; generateSource(): void };
    render(text: string, data: object, options: object): string;
  };
  export default ejs;
}

declare module "pug" {
  export function compile(text: string, options: object): (data: object) => string;
}

declare module "pug-lexer" {
  export default function lex(text: string, options: { filename: string }): { type: string; val?: string }[];
}

declare module "pug-parser" {
  export interface Attribute {
    name: string;
    val: string | boolean;
    mustEscape: boolean;
  }
  export interface Node {
    type: string;
    line: number;
    nodes?: Node[];
    block?: Node | null;
    name?: string;
    val?: string;
    buffer?: boolean;
    mustEscape?: boolean;
    selfClosing?: boolean;
    attrs?: Attribute[];
    attributeBlocks?: { val: string }[];
    test?: string;
    consequent?: Node;
    alternate?: Node | null;
    expr?: string;
    obj?: string;
    key?: string | null;
    args?: string | null;
    call?: boolean;
    mode?: "replace" | "append" | "prepend";
    file?: { path: string };
    filters?: unknown[];
    isHtml?: boolean;
  }
  export default function parse(tokens: object[], options: { filename: string; src: string }): Node;
}
