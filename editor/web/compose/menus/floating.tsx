import { autoUpdate, flip, hide, offset, type Placement, shift, useFloating } from "@floating-ui/react-dom";
import { type Editor, posToDOMRect, type Range } from "@tiptap/core";
import { type ComponentProps, type ReactElement, useLayoutEffect } from "react";

interface FloatingProps extends ComponentProps<"div"> {
  editor: Editor;
  range: Range;
  placement: Placement;
  /** Positions it at the node that starts at `range`, instead of at the text. */
  node?: boolean;
}

export function Floating({
  editor,
  range,
  placement,
  node,
  className,
  ...rest
}: FloatingProps): ReactElement {
  const inside = { boundary: editor.view.dom.closest(".desk") ?? undefined, padding: 8 };
  const { refs, floatingStyles, middlewareData } = useFloating({
    placement,
    strategy: "fixed",
    middleware: [offset(8), flip(inside), shift({ ...inside, crossAxis: true }), hide()],
    whileElementsMounted: autoUpdate,
  });
  // Selecting all starts at the hidden node that holds the theme, which has no position on screen.
  const [from, to] = [Math.max(1, range.from), range.to];
  useLayoutEffect(() => {
    const { view } = editor;
    refs.setReference({
      contextElement: view.dom,
      getBoundingClientRect() {
        const element = node && from < view.state.doc.content.size && view.nodeDOM(from);
        return element instanceof Element ? element.getBoundingClientRect() : posToDOMRect(view, from, to);
      },
    });
  }, [editor, refs, from, to, node]);
  const opacity = middlewareData.hide?.referenceHidden ? 0 : 1;
  return (
    <div
      ref={refs.setFloating}
      className={`floating ${className}`}
      style={{ ...floatingStyles, opacity }}
      {...rest}
    />
  );
}
