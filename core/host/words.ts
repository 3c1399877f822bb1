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
