import type { Editor } from "@tiptap/core";
import { Puzzle } from "lucide-react";
import { type ReactElement, useEffect } from "react";
import { useStore } from "../../state/store.js";
import { Floating } from "./floating.js";
import { choose, currentOffer, reach, reached } from "./suggest.js";

const idOf = (index: number): string => `suggestion-${index}`;

export function SuggestMenu({ editor }: { editor: Editor }): ReactElement | null {
  useStore(reached);
  const offer = editor.isFocused ? currentOffer(editor) : undefined;
  const active = offer && idOf(offer.index);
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
  if (!offer) return null;
  return (
    <Floating
      editor={editor}
      range={offer.range}
      placement="bottom-start"
      id="suggestions"
      className="suggestions"
      role="listbox"
      aria-label={offer.label}
      tabIndex={0}
      onMouseDown={(event) => event.preventDefault()}
    >
      {offer.items.map(({ title, description, icon = <Puzzle /> }, index) => (
        <button
          key={title}
          id={idOf(index)}
          type="button"
          role="option"
          tabIndex={-1}
          aria-selected={index === offer.index}
          onMouseMove={() => index !== offer.index && reach(offer, index)}
          onClick={() => choose(editor, offer, index)}
        >
          {icon}
          <span className="clip">{title}</span>
          <small className="clip">{description}</small>
        </button>
      ))}
    </Floating>
  );
}
