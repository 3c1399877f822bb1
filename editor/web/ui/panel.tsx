import type { LucideIcon } from "lucide-react";
import type { ReactElement, ReactNode } from "react";

/** The colours of icons, as base.css defines them. */
export type Color = "accent" | "amber" | "green" | "blue" | "pink" | "text";

interface PanelProps {
  title: string;
  icon: LucideIcon;
  color?: Color;
  actions?: ReactNode;
  children: ReactNode;
}

export function Panel({ title, icon: Icon, color, actions, children }: PanelProps): ReactElement {
  return (
    <section className="panel" aria-label={title}>
      <div className="panel-head">
        <span className="kind" data-color={color}>
          <Icon />
        </span>
        <h2 className="grow">{title}</h2>
        {actions}
      </div>
      <div className="panel-body">{children}</div>
    </section>
  );
}
