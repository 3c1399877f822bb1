import type { Editor } from "@tiptap/core";
import { Sparkles } from "lucide-react";
import { type ReactElement, useEffect, useEffectEvent } from "react";
import { useStore } from "../../state/store.js";
import { MOD } from "../../state/use-keys.js";
import { Button } from "../../ui/button.js";
import { proposal } from "./proposal.js";

const TITLES = { rewrite: "Rewritten", shorten: "Shortened", subject: "A subject" };

export function ProposalCard({
  editor,
  onSubject,
}: {
  editor: Editor;
  onSubject(subject: string): void;
}): ReactElement | null {
  const offer = useStore(proposal);
  function close(): void {
    offer?.close();
    editor.view.focus();
  }
  function accept(): void {
    if (!offer?.accept) return;
    offer.accept(onSubject);
    close();
  }
  const onKey = useEffectEvent((event: KeyboardEvent) => {
    const takes = event.key === "Enter" && (event.metaKey || event.ctrlKey);
    if (!offer || !(takes || event.key === "Escape")) return;
    event.preventDefault();
    event.stopPropagation();
    (takes ? accept : close)();
  });
  useEffect(() => {
    window.addEventListener("keydown", onKey, true);
    return () => window.removeEventListener("keydown", onKey, true);
  }, []);
  if (!offer) return null;
  return (
    <section
      className="floating proposal stack tight"
      aria-label="The AI’s suggestion"
      aria-busy={!offer.accept}
    >
      <h2 className="row">
        <Sparkles />
        {offer.accept ? TITLES[offer.task] : "Writing…"}
      </h2>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls */}
      <p aria-live="polite" tabIndex={0}>
        {offer.text}
      </p>
      <div className="row end">
        <Button title="Esc" onClick={close}>
          Discard
        </Button>
        <Button look="primary" title={`${MOD}Enter`} disabled={!offer.accept} onClick={accept}>
          {offer.task === "subject" ? "Use as the subject" : "Replace the selection"}
        </Button>
      </div>
    </section>
  );
}
