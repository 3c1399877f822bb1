/** Stops waiting for work that hangs. The work itself goes on. */
export async function within<Result>(ms: number, what: string, work: () => Result): Promise<Awaited<Result>> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`${what} took more than ${ms / 1000} s`)), ms);
  });
  try {
    return await Promise.race([timeout, Promise.resolve().then(work)]);
  } finally {
    clearTimeout(timer);
  }
}
