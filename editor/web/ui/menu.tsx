import type { LucideIcon } from "lucide-react";
import { type KeyboardEvent, type ReactElement, useLayoutEffect, useRef } from "react";
import { createStore, useStore } from "../state/store.js";

export interface MenuItem {
  label: string;
  icon: LucideIcon;
  about?: string;
  danger?: boolean;
  run(): void;
}

const MARGIN = 8;
const shown = createStore<{ anchor: HTMLElement; items: MenuItem[] } | undefined>(undefined);

export const openMenu = (anchor: HTMLElement, items: MenuItem[]): void => shown.set({ anchor, items });

/** The page's one menu. It is outside the canvas, which would treat a click in it as a drag. */
export function Menu(): ReactElement {
  const menu = useStore(shown);
  const box = useRef<HTMLDivElement>(null);

  useLayoutEffect(() => {
    if (!menu || !box.current) return;
    box.current.showPopover();
    const { left, top, bottom } = menu.anchor.getBoundingClientRect();
    const { offsetWidth, offsetHeight, style } = box.current;
    const fitsBelow = bottom + offsetHeight + MARGIN < innerHeight;
    style.left = `${Math.min(left, innerWidth - offsetWidth - MARGIN)}px`;
    style.top = `${fitsBelow ? bottom + 4 : Math.max(MARGIN, top - offsetHeight - 4)}px`;
    box.current.querySelector("button")?.focus();
  }, [menu]);

  function close(): void {
    box.current?.hidePopover();
    menu?.anchor.focus({ preventScroll: true });
  }

  function onKeyDown(event: KeyboardEvent): void {
    const buttons = [...(box.current?.querySelectorAll("button") ?? [])];
    const at = buttons.findIndex((button) => button.matches(":focus"));
    const next = { ArrowDown: (at + 1) % buttons.length, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    if (event.key === "Tab" || event.key === "Escape") close();
    if (next === undefined) return;
    event.preventDefault();
    buttons.at(next)?.focus();
  }

  return (
    <div ref={box} popover="auto" className="menu" role="menu" onKeyDown={onKeyDown}>
      {menu?.items.map(({ label, icon: Icon, about, danger, run }) => (
        <button
          key={label}
          type="button"
          role="menuitem"
          className={danger ? "danger" : undefined}
          onClick={() => {
            close();
            run();
          }}
        >
          <Icon />
          {label}
          {about && <small>{about}</small>}
        </button>
      ))}
    </div>
  );
}
