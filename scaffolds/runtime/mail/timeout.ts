export class TimeoutError extends Error {}

/** Stops waiting for work that hangs. The work itself goes on. */
export function withTimeout<Result>(
  ms: number,
  what: string,
  work: () => Result | PromiseLike<Result>,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const result = Promise.resolve(work());
    const timer = setTimeout(() => reject(new TimeoutError(`${what} took more than ${ms / 1000} s`)), ms);
    void result.then(resolve, reject).then(() => clearTimeout(timer));
  });
}
