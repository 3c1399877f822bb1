const PLACE = /\uFDD0(\d+)\uFDD1/g;
/** A shorter style reads better where it is used. */
const MIN_LENGTH = 50;
const NAMES: Record<string, string> = {
  a: "link",
  p: "text",
  td: "cell",
  th: "cell",
  tr: "row",
  li: "item",
  img: "image",
};

/** Gives a name to each style that one component would otherwise repeat. */
export class SharedStyles {
  private readonly styles: { tag: string; code: string; uses: number }[] = [];

  /** Takes a style that holds no variable. Gives what stands for it until `resolve`. */
  place(tag: string, code: string): string {
    if (code.length < MIN_LENGTH) return code;
    const style = this.styles.find((each) => each.code === code) ?? { tag, code, uses: 0 };
    if (style.uses++ === 0) this.styles.push(style);
    return `\uFDD0${this.styles.indexOf(style)}\uFDD1`;
  }

  resolve(component: string, declare: (name: string, code: string) => string): string {
    const written = this.styles.map(({ tag, code, uses }) =>
      uses > 1
        ? declare(`${NAMES[tag] ?? tag}Style`, code.startsWith("{") ? `${code} as const` : code)
        : code,
    );
    return component.replace(PLACE, (place, at: string) => written[Number(at)] ?? place);
  }
}
