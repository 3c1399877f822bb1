import type { Match } from "./match.js";

function stem(word: string): string {
  return word.length > 4 ? word.replace(/(ing|ed|es|s|e)$/, "") : word.replace(/(?<=...)s$/, "");
}

/** What the model weighs: words, pairs of words, each clause's first word, the last clause, and the table's verdict. */
export function featuresOf(text: string, match: Match | undefined): string[] {
  const clauses = text
    .replace(/\S+@\S+/g, "anaddress")
    .replace(/\d+/g, "0")
    .replace(/['’]/g, "")
    .split(/(?<=[.,;:?!]) /)
    .map((clause) => (clause.match(/[a-z0]+|[?{<]/g) ?? []).map(stem));
  return [
    ...new Set([
      ...clauses.flat(),
      ...clauses.flatMap((words) => words.map((word, index) => `${words[index - 1] ?? "^"} ${word}`)),
      ...(clauses.at(-1) ?? []).map((word) => `$${word}`),
      // Sorted letters, so that a word with two of them swapped is still known.
      ...clauses.flat().flatMap((word) => (word.length > 4 ? [`#${[...word].sort().join("")}`] : [])),
      `@${match ? `${match.action} ${match.sort}` : ""}`,
    ]),
  ];
}
