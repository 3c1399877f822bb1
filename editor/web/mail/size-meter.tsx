import type { ReactElement } from "react";
import { GMAIL_CLIP_BYTES } from "../../../core/templates/html/clipping.js";
import { showSize } from "../flow/words.js";

export function SizeMeter({ html }: { html: string }): ReactElement {
  const bytes = new Blob([html]).size;
  const share = bytes / GMAIL_CLIP_BYTES;
  const limit = `${GMAIL_CLIP_BYTES / 1000} KB`;
  return (
    <span
      className={`size ${share > 1 ? "error" : share > 0.85 ? "warning" : ""}`}
      title={`Gmail clips a mail past ${limit} of HTML`}
    >
      <span className="size-bar">
        <span style={{ width: `${Math.min(100, share * 100)}%` }} />
      </span>
      {share > 1 ? `${showSize(bytes)}: Gmail will clip it` : `${showSize(bytes)} of Gmail’s ${limit}`}
    </span>
  );
}
