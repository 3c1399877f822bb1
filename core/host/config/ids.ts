/** `Abandoned cart` becomes `abandoned-cart`. Letters of any script stay. */
export function slug(text: string): string {
  const words = text.toLowerCase().match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];
  return [...words.join("-")].slice(0, 60).join("");
}

/** `wanted`, or else `wanted-2`, `wanted-3`, … */
export function freeId(wanted: string, taken: readonly unknown[]): string {
  let id = wanted;
  for (let count = 2; taken.includes(id); count++) id = `${wanted}-${count}`;
  return id;
}
