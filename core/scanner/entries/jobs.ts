import { type Lazy, texts } from "../values/value.js";
import { type Call, type Entry, entry, type Fact } from "./rule.js";

export type Args = NonNullable<Entry["listens"]>["args"];

export const asGiven: Args = (payload) => payload;

export function job(name: string, at: Entry["at"], handlers: Entry["handlers"], args: Args): Entry {
  return { ...entry("queue", name, at, handlers), listens: { channel: "queue", name, args } };
}

export function enqueue({ arg }: Call, nameAt: number): Fact[] {
  const payload: Lazy[] = [() => arg(nameAt + 1)];
  return texts(arg(nameAt)).map((name) => ({ type: "hop", channel: "queue", name, payload }));
}
