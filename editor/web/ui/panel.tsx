import type { LucideIcon } from "lucide-react";
import type { ReactElement, ReactNode } from "react";

interface PanelProps {
  title: string;
  icon: LucideIcon;
  /** Colours the icon as on the canvas. */
  kind?: string;
  actions?: ReactNode;
  children: ReactNode;
}

export function Panel({ title, icon: Icon, kind, actions, children }: PanelProps): ReactElement {
  return (
    <section className="panel" aria-label={title}>
      <div className="panel-head">
        <span className="kind" data-kind={kind}>
          <Icon />
        </span>
        <h2 className="grow">{title}</h2>
        {actions}
      </div>
      <div className="panel-body">{children}</div>
    </section>
  );
}
