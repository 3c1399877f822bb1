import type { ComponentProps, ReactElement } from "react";
import { navigate, pathOf, type Route } from "../state/route.js";

export function Link({
  to,
  current,
  ...rest
}: { to: Route; current?: boolean } & ComponentProps<"a">): ReactElement {
  return (
    <a
      href={pathOf(to)}
      aria-current={current ? "page" : undefined}
      onClick={(event) => {
        if (event.metaKey || event.ctrlKey || event.shiftKey) return;
        event.preventDefault();
        navigate(to);
      }}
      {...rest}
    />
  );
}
