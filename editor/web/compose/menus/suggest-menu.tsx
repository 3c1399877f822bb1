import type { Editor } from "@tiptap/core";
import { Puzzle } from "lucide-react";
import { type ReactElement, useEffect } from "react";
import { useStore } from "../../state/store.js";
import { Floating } from "./floating.js";
import { choose, currentMenu, highlight, highlighted } from "./suggest.js";

const idOf = (index: number): string => `suggestion-${index}`;

export function SuggestMenu({ editor }: { editor: Editor }): ReactElement | null {
  useStore(highlighted);
  const menu = editor.isFocused ? currentMenu(editor) : undefined;
  const active = menu && idOf(menu.index);
  useEffect(() => {
    if (!active) return undefined;
    const { dom } = editor.view;
    document.getElementById(active)?.scrollIntoView({ block: "nearest" });
    dom.setAttribute("aria-activedescendant", active);
    dom.setAttribute("aria-controls", "suggestions");
    return () => {
      dom.removeAttribute("aria-activedescendant");
      dom.removeAttribute("aria-controls");
    };
  }, [editor, active]);
  if (!menu) return null;
  return (
    <Floating
      editor={editor}
      range={menu.range}
      placement="bottom-start"
      id="suggestions"
      className="suggestions"
      role="listbox"
      aria-label={menu.label}
      tabIndex={0}
      onMouseDown={(event) => event.preventDefault()}
    >
      {menu.items.map(({ title, description, icon = <Puzzle /> }, index) => (
        <button
          key={title}
          id={idOf(index)}
          type="button"
          role="option"
          tabIndex={-1}
          aria-selected={index === menu.index}
          onMouseMove={() => index !== menu.index && highlight(menu, index)}
          onClick={() => choose(editor, menu, index)}
        >
          {icon}
          <span className="clip">{title}</span>
          <small className="clip">{description}</small>
        </button>
      ))}
    </Floating>
  );
}
