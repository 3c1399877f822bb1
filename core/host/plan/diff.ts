import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";

/** A unified diff, as `git apply` takes it. */
export function diffOf(path: string, before: string, after: string): string {
  const options = { context: 2, headerOptions: FILE_HEADERS_ONLY, timeout: 2000 };
  const patch = createTwoFilesPatch(`a/${path}`, `b/${path}`, before, after, undefined, undefined, options);
  return patch ?? `${path} differs too much to show.\n`;
}
