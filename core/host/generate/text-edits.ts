export interface TextEdit {
  start: number;
  end: number;
  text: string;
}

export const insertAt = (at: number, text: string): TextEdit => ({ start: at, end: at, text });

/** The edits must not overlap. Those at one place come out in the order given. */
export function applyEdits(source: string, edits: TextEdit[]): string {
  let result = "";
  let copied = 0;
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start)) {
    result += source.slice(copied, start) + text;
    copied = end;
  }
  return result + source.slice(copied);
}
