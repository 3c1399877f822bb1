import { CircleAlert, type LucideIcon, TriangleAlert } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import type { Finding } from "../state/problems.js";
import type { Color } from "../ui/panel.js";

interface CardProps {
  color: Color;
  icon: LucideIcon;
  title: string;
  detail: string;
  time?: string | undefined;
  selected: boolean;
  finding: Finding | undefined;
  light: string | undefined;
  stepId?: string;
  children?: ReactNode;
  onSelect(): void;
}

export function Card({ icon: Icon, title, finding, ...card }: CardProps): ReactElement {
  return (
    <button
      type="button"
      className="card"
      aria-pressed={card.selected}
      data-step={card.stepId}
      data-light={card.light}
      data-finding={finding?.severity}
      title={title}
      onClick={card.onSelect}
    >
      <span className="kind" data-color={card.color}>
        <Icon />
      </span>
      <span className="card-text">
        <span className="card-title clip">{title}</span>
        {finding ? (
          <span className={`card-detail ${finding.severity}`}>
            {finding.severity === "error" ? <CircleAlert /> : <TriangleAlert />}
            <span className="clip">{finding.message}</span>
          </span>
        ) : (
          <span className="card-detail">
            <span className="clip grow">{card.detail}</span>
            {card.time}
          </span>
        )}
      </span>
      {card.children}
    </button>
  );
}
