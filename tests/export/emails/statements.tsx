import { memo, useMemo } from "react";
import { Body, Head, Html, Preview, Text } from "react-email";

interface Props {
  plan: "free" | "pro" | "team";
  seats: number;
  owner?: { name: string; nickname?: string };
  note?: string | null;
  dark?: boolean;
  cancelled: boolean;
  teaser?: string;
}

function planName(plan: Props["plan"]) {
  switch (plan) {
    case "free":
      return "Free";
    case "pro":
      return "Pro";
    default:
      return "Team";
  }
}

const Note = memo(({ note }: Pick<Props, "note">) => {
  if (!note) return null;
  return <Text>Note: {note}</Text>;
});

export default function Statements({
  owner: { name, nickname = "friend" } = { name: "nobody" },
  ...props
}: Props) {
  const { plan, seats, dark = false } = props;
  const greeting = useMemo(() => `Hello ${nickname}`, [nickname]);
  if (props.cancelled) return <Html lang="de">Cancelled for {name}.</Html>;
  let summary = `${planName(plan)} plan`;
  if (seats >= 2) summary += `, ${seats} seats`;
  const facts = [];
  if (plan !== "free") facts.push("Billed monthly");
  facts.push(greeting);
  return (
    <Html>
      <Head />
      <Body style={{ color: dark ? "#fff" : "#000", ...(dark && { backgroundColor: "#000" }) }}>
        {props.teaser && <Preview>{props.teaser}</Preview>}
        <Text className={["summary", seats > 5 && "large"].filter(Boolean).join(" ")}>{summary}</Text>
        {facts.map((fact) => (
          <Text key={fact}>{fact}</Text>
        ))}
        <Text>{seats && "has seats"}</Text>
        {["pro", "team"].includes(plan) && <Text>Thank you for paying.</Text>}
        <Note {...props} />
      </Body>
    </Html>
  );
}

Statements.PreviewProps = { plan: "pro", seats: 3, cancelled: false } satisfies Props;
