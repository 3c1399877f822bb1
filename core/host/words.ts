/** `orderId` and `order-id` both give `order` and `id`. */
export function wordsOf(name: string): string[] {
  return (
    name
      .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
      .toLowerCase()
      .match(/[\p{L}\p{N}\p{M}]+/gu) ?? []
  );
}

export function capitalise(text: string): string {
  return text.replace(/^./u, (first) => first.toUpperCase());
}

export function isIdentifier(text: string): boolean {
  return /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(text);
}

export function componentName(template: string): string {
  const pascal = wordsOf(template)
    .map(capitalise)
    .join("")
    .replace(/Email$/, "");
  return /^[A-Z]/.test(pascal) && isIdentifier(pascal) ? `${pascal}Email` : "CustomEmail";
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}

/** `name` if it is free, or else `name2`, `name3` and so on. */
export function unique(name: string, isTaken: (name: string) => boolean): string {
  let free = name;
  for (let suffix = 2; isTaken(free); suffix++) free = `${name}${suffix}`;
  return free;
}
